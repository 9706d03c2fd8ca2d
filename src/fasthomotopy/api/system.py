"""The equations of one call, and the options that refer to their names."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from .._limits import check
from ..errors import InputError
from ..io.read import variable_list
from ..io.text.lexer import plain_name
from ..laws.law import Law
from ..laws.scaling import Form, Weights, fixed, scaling_weights
from .law import ConservationLaw, LawList
from .problem import Problem, components


def fraction(value: Any, what: str) -> Fraction:
    text = str(value)
    try:
        if len(text) < 100 and "e" not in text.lower() and not isinstance(value, bool):
            return Fraction(text).limit_denominator(10**6) if isinstance(value, float) else Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{what} must be an integer or a fraction such as 1/2, not {text[:40]!r}")


def rank_list(rank: Any) -> list[Fraction]:
    if isinstance(rank, range):
        check("candidates", (rank.stop - rank.start) // rank.step)
    return [fraction(value, "a rank") for value in variable_list(rank)]


class System(Problem):
    """`others` are further expressions, such as a density, read with the same variables."""

    def __init__(self, equations: Any, independent: Any, dependent: Any, time: Any, others: Sequence[Any] = ()) -> None:
        items = components(equations)
        if time is None:
            raise InputError("`time` must name a variable")
        super().__init__([*items, *others], independent, dependent, time=time)
        self.home = None
        self.equations = [f for group in self.groups[: len(items)] for f in group]
        self.others = self.polys[len(self.equations) :]
        if self.space.dimensions < 2:
            raise InputError("the equations need a space variable beside time")
        for number, equation in enumerate(self.equations, 1):
            if not any(map(self.space.is_jet, self.space.leaves(equation))):
                raise InputError(f"equation {number} holds no dependent variable; pass `dependent` if it has one")

    def name(self, item: Any) -> str:
        """The name in this jet space of a variable or parameter."""
        if isinstance(item, str):
            return item if self.notation.library else plain_name(item)
        subject = item.func if getattr(item, "args", None) and self.notation.library == "sympy" else item
        for name, known in (*self.notation.symbols.items(), *self.notation.functions.items()):
            if type(known) is type(subject) and known == subject:
                return name
        return str(item).partition("(")[0]

    def names(self, items: Any) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.name, variable_list(() if items is None else items))))

    def weights(self, weighted: Any, weights: Any) -> Weights:
        if weights is not None and not isinstance(weights, Mapping):
            raise InputError(f"`weights` must map names to weights, not {weights!r}")
        given = {self.name(key): fraction(value, "a weight") for key, value in (weights or {}).items()}
        rules: list[Form] = [fixed(*item) for item in ({self.space.signature.independent[0]: 1} | given).items()]
        return scaling_weights(self.equations, self.names(weighted), rules)

    def laws(self, found: Iterable[Law]) -> list[ConservationLaw]:
        signature = self.space.signature
        *independent, time = [self.notation.symbols.get(axis, axis) for axis in signature.independent]
        variables = tuple(independent), signature.dependent, time
        equations = self.answers(self.equations)
        return LawList(
            ConservationLaw(
                self.answer(law.density),
                self.answers(law.flux),
                law.rank,
                self.answers(law.conditions),
                self.answers(law.multipliers),
                equations,
                variables,
            )
            for law in found
        )
