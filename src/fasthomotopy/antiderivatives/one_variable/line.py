"""A one-variable problem in a space of its own, where that variable is the only axis."""

from ..._kernels.terms.poly import Poly
from ...jet.space import Signature, Space
from ...jet.substitute import Substitution


def on_a_line(f: Poly, leaf: int) -> tuple[Poly, Substitution]:
    """f with the leaf named x and the other leaves c0, c1, ...; and the way back."""
    space = f.space
    line = Space(Signature(("x",), (), ("x",)))
    others = sorted(space.leaves(f) - {leaf}, key=space.key)
    there = {leaf: line.atom(0)} | {other: line.symbol(f"c{i}") for i, other in enumerate(others)}
    back = {next(iter(image.exponent_ranges())): space.atom(other) for other, image in there.items()}
    return Substitution(space, line, there)(f), Substitution(line, space, back)
