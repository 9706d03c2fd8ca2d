"""One call's expressions in a jet space, and the way back to the caller's kind of expression."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..calculus.operators import Inexact, listed_families
from ..calculus.rounding import corrected, without_noise
from ..errors import NotExactError
from ..io.read import Source, read, variable_list
from ..io.text.spelling import plain_name
from ..io.writers.answers import write
from ..io.writers.to_text import excerpt
from ..jet.space import Signature, Space, conjugated_name, field_name
from ..jet.substitute import transplant
from .guard import note_reading
from .packed import Packed, unwrapped
from .types import Answer, Expression, Symbolic, Variables

Result = TypeVar("Result")
# A vector in which entries may be Packed.
AnyVector: TypeAlias = Expression | Packed | Iterable[Expression | Packed]
# Values by the name or the symbol of what they belong to.
Values: TypeAlias = Mapping[str, Expression | Packed] | Mapping[Symbolic, Expression | Packed]


class Problem:
    """`reading` holds the further keywords of `read`."""

    def __init__(
        self,
        items: Sequence[Any],
        independent: Variables,
        dependent: Variables,
        complex: Variables = None,
        discrete: Variables = None,
        **reading: Any,
    ) -> None:
        sources = [item._source for item in items if isinstance(item, Packed)]
        self.packed = bool(sources)
        # Packed answers go back to the variables that the input was packed with.
        self.home = sources[0].poly.space if sources else None
        declared = independent, dependent, complex, discrete
        together = len(sources) == len(items) and all(source.poly.space is self.home for source in sources)
        if self.home is not None and together and not reading and _fits(self.home.signature, declared):
            self.groups, self.notation = [[source.poly] for source in sources], sources[0].notation
        else:
            items = list(map(unwrapped, items))
            self.groups, self.notation = read(
                items, independent, dependent, complex=complex, discrete=discrete, **reading
            )
        self.polys = [f for group in self.groups for f in group]
        self.space = self.polys[0].space
        note_reading(self.space, "time" in reading)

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

    def answer(self, f: Poly) -> Answer | Packed:
        written: Answer | Packed = self.answers([f])[0]
        return written

    def exactly(self, compute: Callable[[], Result], complaint: str = "the expression is not exact: its") -> Result:
        """The result, or NotExactError in the caller's notation. The error holds nothing internal, so it pickles."""
        try:
            return compute()
        except Inexact as fault:
            euler = fault.euler
        raise self.not_exact(euler, complaint)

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
