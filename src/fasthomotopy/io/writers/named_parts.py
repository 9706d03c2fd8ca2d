"""Nested expressions as text: each shared part gets a name, and its definition comes first.

What is left of each expression is short, and in the expanded form, so every writer of text can print it.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, count

from ..._kernels.terms.poly import Poly
from ...circuit.graph import CALL, LEAF, ONE, PRODUCT, SUM
from ...circuit.nested import Nested
from ...jet import construct
from ...jet.atoms import Number, Symbol
from ...jet.powers import expanded_product
from ...jet.space import Signature, Space
from ...jet.substitute import transplant
from .to_text import writer_for


class NamedPartsSpace(Space):
    """Some of its symbols stand for expressions. It serves only for writing."""

    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self.definitions: dict[int, Poly] = {}


def with_named_parts(expressions: Sequence[Nested]) -> list[Poly]:
    circuit = expressions[0].circuit
    space, roots = NamedPartsSpace(circuit.space.signature), [f.node for f in expressions]
    taken = circuit.space.names() | {head.name for head in circuit.heads}
    stems = chain("sprqhkmabcfg", ("s" * length for length in count(2)))
    stem = next(stem for stem in stems if not any(re.fullmatch(rf"{stem}_?[0-9]+", name) for name in taken))
    nodes, values = circuit.below(roots), dict[int, Poly]()
    uses = dict.fromkeys(nodes, 0) | dict.fromkeys(roots, 1)
    for node in nodes:
        for part in circuit.children(node):
            # Only a product that is one term, once, is written in place: anything else could be multiplied out or grow.
            uses[part] += 1 if circuit.kind(node) == SUM and circuit.kind(part) == PRODUCT else 2

    def raised(part: int, exponent: Number) -> Poly:
        return construct.power(values[part], space.number(exponent))

    for node in nodes:
        kind, operands = circuit.kind(node), circuit.operands(node)
        if kind == LEAF:
            value = transplant(circuit.space.atom(circuit.head(node)), space)
        elif kind == CALL:
            value = circuit.function_of(node).of(space, [values[part] for part, _ in operands])
        elif kind == SUM:
            value = space.sum([values[part].scaled(scale) for part, scale in operands])
        else:
            value = expanded_product([space.number(1), *(raised(*operand) for operand in operands)])
        is_short = kind == LEAF or (kind != CALL and [part for part, _ in operands] in ([], [ONE]))
        is_short = is_short or (kind == CALL and all(circuit.kind(part) == LEAF for part, _ in operands))
        if uses[node] > 1 and not is_short:
            name = space.intern(Symbol(f"{stem}{len(space.definitions) + 1}"))
            space.definitions[name], value = value, space.atom(name)
        values[node] = value
    return [values[root] for root in roots]


def line_end(style: str) -> str:
    """Without it, a line that starts with a minus sign would be read as the rest of the one before."""
    return r"; \\" if style == "latex" else ";"


def needed_definitions(polys: Iterable[Poly]) -> dict[int, Poly]:
    """Those that the expressions need, each after the ones that it uses; none for ordinary expressions."""
    pending = list(polys)
    if not pending or not isinstance(space := pending[0].space, NamedPartsSpace):
        return {}
    needed: set[int] = set()
    while pending:
        new = {leaf for leaf in space.leaves(pending.pop()) if leaf in space.definitions} - needed
        needed |= new
        pending += [space.definitions[name] for name in new]
    return {name: space.definitions[name] for name in sorted(needed)}


def definition_lines(polys: Iterable[Poly], style: str) -> str:
    """Those that the expressions need, each on a line of its own."""
    if not (needed := needed_definitions(polys)):
        return ""
    writer, end = writer_for(style)(next(iter(needed.values())).space), line_end(style)
    return "".join(f"{writer.atom(name)} = {writer.expression(part)}{end}\n" for name, part in needed.items())
