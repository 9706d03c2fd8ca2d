"""One call's expressions in a jet space, and the way back to the caller's kind of expression."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..calculus.nested.exactness import NestedInexact
from ..calculus.operators import REPORTED_EULER_WORK, Inexact, listed_families
from ..calculus.rounding import corrected, without_noise
from ..circuit.graph import OnlyExpanded
from ..circuit.nested import Nested
from ..errors import LimitError, NotExactError, UnsupportedError
from ..io.notation import Notation
from ..io.read import Source, read, variable_list
from ..io.text.spelling import plain_name
from ..io.writers.answers import write
from ..io.writers.to_text import excerpt
from ..jet.space import Signature, Space, conjugated_name, field_name
from ..jet.substitute import transplant
from ..variational.variation import euler_operator
from ..work import SECOND, Budget, last_resort
from .guard import note_reading
from .packed import Packed, unwrapped
from .types import Answer, Expression, Symbolic, Variables

# Up to this bound on the terms of its second derivatives, input is expanded at any cost; past it, within a budget.
AFFORDABLE_TERMS, EXPANSION_WORK = 20_000, 2 * SECOND

Result = TypeVar("Result")
# A vector in which entries may be Packed.
AnyVector: TypeAlias = Expression | Packed | Iterable[Expression | Packed]
# Values by the name or the symbol of what they belong to.
Values: TypeAlias = Mapping[str, Expression | Packed] | Mapping[Symbolic, Expression | Packed]


class Problem:
    """`reading` holds the further keywords of `read`.

    With `may_nest`, the expressions may come in either form: the caller then does its work within `in_either_form`.
    """

    def __init__(
        self,
        items: Sequence[Any],
        independent: Variables,
        dependent: Variables,
        complex: Variables = None,
        discrete: Variables = None,
        *,
        may_nest: bool = False,
        differentiated: bool = False,
        **reading: Any,
    ) -> None:
        sources = [item._source for item in items if isinstance(item, Packed)]
        self.packed = bool(sources)
        # Packed answers go back to the variables that the input was packed with.
        self.home = sources[0].poly.space if sources else None
        declared = independent, dependent, complex, discrete
        together = len(sources) == len(items) and all(source.poly.space is self.home for source in sources)
        if self.home is not None and together and not reading and _fits(self.home.signature, declared):
            self._hold([[source.poly] for source in sources], sources[0].notation)
        else:
            items = list(map(unwrapped, items))
            self._read = partial(read, items, independent, dependent, complex=complex, discrete=discrete, **reading)
            self._hold(*self._read(may_nest=may_nest and not sources, differentiated=differentiated))
        terms = len(self.values[0].circuit) if self.is_nested else sum(map(len, self.polys))
        note_reading(self.space, "time" in reading, terms)

    def _hold(self, groups: list[list[Any]], notation: Notation) -> None:
        self.groups, self.notation = groups, notation
        # In the form that was chosen. `polys` is empty while that is the nested one.
        self.values = [f for group in groups for f in group]
        self.is_nested = isinstance(self.values[0], Nested)
        self.polys: list[Poly] = [] if self.is_nested else self.values
        self.space: Space = self.values[0].space

    def in_either_form(self, compute: Callable[[], Result]) -> Result:
        """Where the nested form fails, the input is expanded after all, as far as that is affordable."""
        if not self.is_nested:
            return compute()
        bound = self.values[0].circuit.expanded_terms
        try:
            return compute()
        except OnlyExpanded as fault:
            cause = str(fault)
        with nullcontext() if bound <= AFFORDABLE_TERMS else last_resort(EXPANSION_WORK), suppress(LimitError):
            self._hold(*self._read())
            return compute()
        raise UnsupportedError(f"{cause}, and the input is too large to expand; raising `limits.seconds` allows more")

    def name(self, item: Any) -> str:
        """The name in this jet space of a variable or parameter."""
        if isinstance(item, str):
            return item if self.notation.library else plain_name(item)
        subject = item.func if getattr(item, "args", None) and self.notation.library == "sympy" else item
        for name, known in (*self.notation.symbols.items(), *self.notation.functions.items()):
            if type(known) is type(subject) and known == subject:
                return name
        return str(item).partition("(")[0]

    def declarations(self) -> tuple[tuple[Any, ...], ...]:
        """`independent`, `dependent`, `complex` and `discrete`, to read more input with the same variables."""
        signature, symbols = self.space.signature, self.notation.symbols
        independent, discrete = (
            tuple(symbols.get(x, x) for x in axes) for axes in (signature.independent, signature.discrete)
        )
        return independent, declared_dependent(signature), signature.complex, discrete

    def corrected(self) -> Poly:
        """The first expression; if it holds floats, less the rounding errors that keep it from being exact."""
        return corrected(self.polys[0], self.notation.digits) if self.notation.digits else self.polys[0]

    def denoised(self, flux: list[Poly], remainder: Poly | None = None) -> list[Poly]:
        """A flux without the terms that only such a correction brought in."""
        if not self.notation.digits:
            return flux
        return without_noise(flux, self.polys[0] - remainder if remainder else self.polys[0], self.notation.digits)

    def answers(self, values: Sequence[Any]) -> tuple[Any, ...]:
        if self.is_nested:
            return tuple(write(values, self.notation))
        polys = [transplant(f, self.space) for f in values]
        if not self.packed:
            return tuple(write(list(polys), self.notation))
        space = self.space
        if self.home is not None and self.home is not space:
            own = space.signature
            independent = {*own.independent, *self.home.signature.independent}
            if independent != set(own.independent):
                space = Space(replace(own, independent=tuple(x for x in own.axes if x in independent)))
        return tuple(Packed(Source(transplant(f, space), self.notation)) for f in polys)

    def answer(self, f: Poly | Nested) -> Answer | Packed:
        written: Answer | Packed = self.answers([f])[0]
        return written

    def exactly(self, compute: Callable[[], Result], complaint: str = "the expression is not exact: its") -> Result:
        """The result, or NotExactError in the caller's notation. The error holds nothing internal, so it pickles."""
        try:
            return compute()
        except Inexact as fault:
            euler = fault.euler
        except NestedInexact as fault:
            raise self._nested_not_exact(Nested(self.values[0].circuit, fault.node), complaint) from None
        raise self.not_exact(euler, complaint)

    def _nested_not_exact(self, f: Nested, complaint: str) -> NotExactError:
        with Budget(REPORTED_EULER_WORK), suppress(LimitError):
            return NotExactError(f"{complaint} Euler operator is not zero", self.answers(euler_operator(f)))
        return self.not_exact([], complaint)

    def not_exact(self, euler: list[Poly], complaint: str, listed: Sequence[str] | None = None) -> NotExactError:
        if not euler:
            return NotExactError(f"{complaint} Euler operator is not zero, and is too large to write out")
        space = euler[0].space
        names = [space.signature.jet_name(space.families[family]) for family in listed_families(space)]
        entries = {name: simplified(entry) for name, entry in zip(names, euler, strict=False)}
        entries = {name: entry for name, entry in entries.items() if listed is None or name in listed}
        name = next(name for name, entry in entries.items() if entry)
        message = f"{complaint} Euler operator for {name} is {excerpt(entries[name])}"
        return NotExactError(message, self.answers(list(entries.values())))


def declared_dependent(signature: Signature) -> tuple[str, ...]:
    """The dependent variables as a caller names them: without the conjugates."""
    return tuple(name for name in signature.dependent if not conjugated_name(name) and name == field_name(name))


def _fits(signature: Signature, declared: tuple[Variables, ...]) -> bool:
    known = signature.independent, declared_dependent(signature), signature.complex, signature.discrete
    return all(
        given is None or [v if isinstance(v, str) else None for v in variable_list(given)] == list(own)
        for given, own in zip(declared, known, strict=True)
    )
