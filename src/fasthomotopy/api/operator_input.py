"""An operator as a caller gives it: text, an expression, or rows of these."""

from typing import Any

from ..errors import InputError
from ..io.library_reader import library_of
from ..operators.evaluation import evaluated
from ..operators.matrix import Matrix
from ..operators.parsing import SUBSCRIPTED_D, OperatorParser, Pieces, Sum
from .arguments import is_sequence
from .problem import Problem


def _texts(given: Any) -> list[str]:
    if isinstance(given, list | tuple):
        return [text for item in given for text in _texts(item)]
    return [str(given)] if isinstance(given, str) or type(given).__name__ == "Operator" else []


class ParsedOperator:
    """Its `coefficients` are still to be read, as the first items of a problem."""

    def __init__(self, given: Any) -> None:
        self._pieces = pieces = Pieces(any(map(SUBSCRIPTED_D.search, _texts(given))))
        # An operator such as D has no coefficient, but needs a space all the same.
        pieces.coefficient(1)
        if isinstance(given, str):
            self._rows = OperatorParser(given, pieces).rows()
        elif is_sequence(given):
            self._rows = list(map(self._row, given.tolist() if hasattr(given, "tolist") else given))
        else:
            self._rows = [[self._entry(given)]]
        if len(lengths := set(map(len, self._rows))) != 1 or 0 in lengths:
            raise InputError("an operator needs at least one row, and the same number of entries in each")
        if len(pieces.variables) > 1:
            raise InputError(f"an operator is in one variable, not in {' and '.join(sorted(pieces.variables))}")
        self.coefficients = pieces.coefficients
        # The subscript of its D's, if they have one.
        self.variable = min(pieces.variables, default=None)

    def _row(self, row: Any) -> list[Sum]:
        if isinstance(row, str):
            return OperatorParser(row, self._pieces).row()
        return list(map(self._entry, row if is_sequence(row) else [row]))

    def _entry(self, entry: Any) -> Sum:
        if type(entry).__name__ == "Operator":
            entry = str(entry)
        if isinstance(entry, str):
            return OperatorParser(entry, self._pieces).sum()
        names = map(str, entry.free_symbols) if library_of(entry) else ()
        if symbol := next((name for name in names if SUBSCRIPTED_D.fullmatch(name)), None):
            raise InputError(f"the symbol {symbol} commutes with functions; give an operator as text")
        return [(1, [self._pieces.coefficient(entry)])]

    def require_variable(self, name: str) -> None:
        if self.variable not in (None, name):
            raise InputError(f"the operator's D_{self.variable} is not along the variable {name}")

    def matrix(self, problem: Problem) -> Matrix:
        polys = problem.polys[: len(self.coefficients)]
        return Matrix.of_scalars([[evaluated(entry, polys) for entry in row] for row in self._rows])

    def doubtful_constants(self, problem: Problem) -> list[str]:
        """Names that a D acts on, alone, and that were read as constants: more likely they are functions."""
        space = problem.space
        groups = [space.leaves(problem.polys[number]) for number in sorted(self._pieces.differentiated)]
        leaves = {leaf for group in groups if not any(map(space.varies, group)) for leaf in group}
        names = {getattr(space.describe(leaf), "name", "t") for leaf in leaves}
        return sorted(names - {"t", *space.signature.axes})
