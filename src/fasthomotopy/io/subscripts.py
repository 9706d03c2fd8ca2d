"""Derivatives that are written as subscripts: u_xxy, u_2xy, u_{x_1 x_2}."""

from collections.abc import Collection, Sequence

from .._limits import check

Counts = dict[str, int]
Jet = tuple[str, Counts]


def subscript_counts(subscript: str, axes: Sequence[str]) -> Counts | None:
    """{"x": 2, "y": 1} from xxy, yxx, x_xy or 2xy; None if it is not a derivative. The longest axis is tried first."""
    if subscript in axes:
        return {subscript: 1}
    counts: Counts = {axis: count for axis in axes if (count := subscript.count(axis))}
    if sum(counts.values()) == len(subscript) and len("".join(counts)) == len(counts):
        return counts or None
    by_length = sorted(axes, key=len, reverse=True)
    counts, at = {}, 0
    while at < len(subscript):
        at = start = at + (at > 0 and subscript[at] == "_")
        while at < len(subscript) and subscript[at] in "0123456789":
            at += 1
        axis = next((axis for axis in by_length if subscript.startswith(axis, at)), None)
        # The 2 of u_x_2t may belong to a variable x_2.
        if axis is None or subscript[start] == "0" or (at > start > 0 and subscript[start - 1] == "_"):
            return None
        check("order", at - start)
        counts[axis] = counts.get(axis, 0) + int(subscript[start:at][:600] or 1)
        at += len(axis)
    return counts or None


def jet_parts(name: str, axes: Sequence[str], functions: Collection[str] = ()) -> Jet | None:
    """The variable and derivative counts of a name. The known `functions` come first: u_1x is then u_1's, not u's."""
    if "_" not in name or name in functions or name in axes:
        return None
    indexed = [base for base in functions if "_" in base and name.startswith(base)]
    for base in sorted(indexed, key=len, reverse=True) if indexed else ():
        rest = name[len(base) :]
        if not rest[0].isdigit() and (counts := subscript_counts(rest.removeprefix("_"), axes)):
            return base, counts
    at = name.find("_", 1)
    if name[at + 1 : at + 2].isdigit() and any("_" in axis and name.startswith(axis) for axis in axes):
        return None  # x_2t starts with the variable x_2
    while at > 0:
        if counts := subscript_counts(name[at + 1 :], axes):
            return None if name[at + 1].isdigit() and jet_parts(name[:at], axes) else (name[:at], counts)
        at = name.find("_", at + 1)
    return None
