"""The texts of one call, from what was pasted to syntax trees."""

from collections.abc import Sequence

from ..tree import Ambiguity, Node
from .context import Context
from .flat import parse_flat
from .furniture.strip import stripped
from .integrals import integrand, refuse_regions
from .parser import Parser
from .roles import Integrand


class TextReader:
    """`texts` pairs each text with whether it may hold several expressions.

    They count as the lines of one, so that a position says which is at fault.
    """

    def __init__(self, texts: Sequence[tuple[str, bool]], context: Context) -> None:
        self.texts, self.context = texts, context
        # For each text: what is left without its furniture, and where it starts.
        self._formulas: dict[tuple[int, bool], tuple[str, int]] = {}

    def _strip(self) -> None:
        offset, formulas = 0, []
        for text, several in self.texts:
            try:
                formulas.append(str(stripped(text, self.context, several=several)))
            except Ambiguity as fault:
                raise Ambiguity(fault.cause, fault.position + offset) from None
            self._formulas[id(text), several] = formulas[-1], offset
            offset += len(text) + 1
        self.context.text = "\n".join(formulas)

    def trees(self, text: str, *, several: bool, quick: bool) -> list[Node]:
        """The quick way keeps no positions."""
        if not self._formulas:
            self._strip()
        formula, offset = self._formulas[id(text), several]
        may_be_flat = quick and not (several and "\n" in formula)
        may_be_flat = may_be_flat and not (isinstance(text, Integrand) and ("int" in formula or "Int" in formula))
        if may_be_flat and (flat := parse_flat(formula, self.context)) is not None:
            return [flat]
        parser = Parser(formula, self.context, offset)
        nodes = parser.several() if several else [parser.single()]
        if isinstance(text, Integrand):
            nodes = [integrand(node, self.context) for node in nodes]
        if parser.has_integrals:
            refuse_regions(nodes)
        return nodes
