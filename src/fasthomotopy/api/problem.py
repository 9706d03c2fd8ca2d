"""One call's expressions in a jet space, and the way back to the caller's kind of expression."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from .._kernels.poly import Poly
from ..algebra.shorten import simplified
from ..calculus.operators import Inexact, listed_families
from ..errors import InputError, NotExactError
from ..io.library_reader import library_of
from ..io.read import Several, Source, read, variable_list
from ..io.writers.answers import write
from ..io.writers.to_text import excerpt
from ..jet.space import Signature, Space
from ..jet.substitute import transplant
from .packed import Packed, unwrapped


def components(vector: Any) -> list[Any]:
    """The entries of a sequence or a matrix; one expression counts as a sequence of one."""
    if isinstance(vector, str):
        return [Several(vector)]
    if getattr(vector, "is_Matrix", False) is True or hasattr(vector, "tolist"):
        if sum(size > 1 for size in getattr(vector, "shape", ())) > 1:
            raise InputError(f"expected a vector, not a matrix of shape {vector.shape}")
        return list(vector)
    if isinstance(vector, Iterable) and (not library_of(vector) or type(vector).__name__ == "Tuple"):
        items = list(vector)
        if not items:
            raise InputError("expected at least one expression")
        return items
    return [vector]


class Problem:
    def __init__(
        self, items: Sequence[Any], independent: Any, dependent: Any, *, time: Any = None, vector: bool = False
    ) -> None:
        sources = [item._source for item in items if isinstance(item, Packed)]
        self.packed = bool(sources)
        # Packed answers go back to the variables that the input was packed with.
        self.home = sources[0].poly.space if sources else None
        if sources and not (time or vector) and len(items) == 1 and _fits(sources[0], independent, dependent):
            self.groups, self.notation = [[sources[0].poly]], sources[0].notation
        else:
            items = list(map(unwrapped, items))
            self.groups, self.notation = read(items, independent, dependent, time=time, vector=vector)
        self.polys = [f for group in self.groups for f in group]
        self.space = self.polys[0].space

    def answers(self, polys: Sequence[Poly]) -> tuple[Any, ...]:
        polys = [transplant(f, self.space) for f in polys]
        if not self.packed:
            return tuple(write(list(polys), self.notation))
        space = self.space
        if self.home is not None and self.home is not space:
            own = space.signature
            independent = {*own.independent, *self.home.signature.independent}
            if independent != set(own.independent):
                space = Space(replace(own, independent=tuple(x for x in own.axes if x in independent)))
        return tuple(Packed(Source(transplant(f, space), self.notation)) for f in polys)

    def answer(self, f: Poly) -> Any:
        return self.answers([f])[0]

    def not_exact(
        self, fault: Inexact, complaint: str = "the expression is not exact: its", listed: Sequence[str] | None = None
    ) -> NotExactError:
        space = fault.euler[0].space
        names = [space.signature.jet_name(space.families[family]) for family in listed_families(space)]
        entries = {name: simplified(entry) for name, entry in zip(names, fault.euler, strict=False)}
        entries = {name: entry for name, entry in entries.items() if listed is None or name in listed}
        name = next(name for name, entry in entries.items() if entry)
        message = f"{complaint} Euler operator for {name} is {excerpt(entries[name])}"
        return NotExactError(message, self.answers(list(entries.values())))


def _fits(source: Source, independent: Any, dependent: Any) -> bool:
    signature: Signature = source.poly.space.signature
    return all(
        given is None or [v if isinstance(v, str) else None for v in variable_list(given)] == list(own)
        for given, own in ((independent, signature.independent), (dependent, signature.dependent))
    )
