from collections.abc import Collection, Iterable, Sequence

from ...jet.space import Space
from ..terms.poly import Poly

def subscript_counts(subscript: str, axes: Sequence[str]) -> dict[str, int] | None: ...
def jet_parts(name: str, axes: Sequence[str], functions: Collection[str] = ()) -> tuple[str, dict[str, int]] | None: ...
def jets_among(
    names: Iterable[str],
    axes: Sequence[str],
    functions: Collection[str],
    quoted: Collection[str],
    words: Collection[str],
    given_axes: Collection[str],
) -> dict[str, tuple[str, dict[str, int]]]: ...
def plain_jets(
    space: Space, names: Iterable[str], jets: dict[str, tuple[str, dict[str, int]]], bare: Collection[str]
) -> dict[str, Poly]: ...
