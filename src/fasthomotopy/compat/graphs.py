"""SymPy's `atoms`, `has` and `xreplace`, which walk a tree, for expressions that share their parts."""

from collections.abc import Mapping
from typing import Any

from ..errors import LimitError

# SymPy takes about a second for each pass over a tree of this many nodes.
LARGEST_TREE = 1_000_000


def parts_of(e: Any) -> list[Any]:
    """Each object once, after those inside it."""
    found, seen, pending = [], set(), [(e, False)]
    while pending:
        part, is_done = pending.pop()
        if is_done:
            found.append(part)
        elif id(part) not in seen:
            seen.add(id(part))
            pending += [(part, True), *((inner, False) for inner in part.args)]
    return found


def atoms(e: Any, *kinds: type) -> set[Any]:
    return {part for part in parts_of(e) if isinstance(part, kinds)}


def has(e: Any, *kinds: type) -> bool:
    return any(isinstance(part, kinds) for part in parts_of(e))


def replaced(e: Any, images: Mapping[Any, Any]) -> Any:
    new: dict[int, Any] = {}
    for part in parts_of(e) if images else ():
        if part in images:
            new[id(part)] = images[part]
        elif any(id(inner) in new for inner in part.args):
            new[id(part)] = part.func(*[new.get(id(inner), inner) for inner in part.args])
    return new.get(id(e), e)


def require_walkable(e: Any, remedy: str) -> None:
    """For what must go through SymPy's own walks, which would never end."""
    sizes: dict[int, int] = {}
    parts = parts_of(e)
    for part in parts:
        sizes[id(part)] = 1 + sum(sizes.get(id(inner), 1) for inner in part.args)
    if sizes[id(e)] > max(LARGEST_TREE, 20 * len(parts)):
        raise LimitError(f"as a tree, which is how SymPy walks it, the expression has over a million nodes; {remedy}")
