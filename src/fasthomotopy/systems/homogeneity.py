"""The weight of an expression under a scaling of the variables, and the conditions for it to have one."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..jet.atoms import Bracket, Call, Jet, Monomial, Power, Symbol, as_number, parts
from ..jet.space import Space

# A linear form in the weights, by name. That of an independent variable is the weight of its derivative.
Weight = Mapping[str, Fraction | int]


def combined(*scaled: tuple[Weight, Fraction | int]) -> Weight:
    total: dict[str, Fraction | int] = defaultdict(int)
    for weight, factor in scaled:
        for name, share in weight.items():
            total[name] += factor * share
    return dict(total)


class Homogeneity:
    """`relations` collects the forms that must vanish. A shift weighs nothing, nor does the argument of a function."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.relations: list[Weight] = [{name: 1} for name in space.signature.discrete]
        self.of_atoms: dict[int, Weight] = {}

    def of_sum(self, f: Poly) -> Weight:
        first, *others = [self.of_monomial(monomial) for monomial, _ in f.items()] or [{}]
        self.relations += [combined((weight, 1), (first, -1)) for weight in others]
        return first

    def of_monomial(self, monomial: Monomial) -> Weight:
        return combined(*((self.of_atom(atom), exponent) for atom, exponent in monomial))

    def of_atom(self, number: int) -> Weight:
        if number not in self.of_atoms:
            self.of_atoms[number] = self._new_weight(number)
        return self.of_atoms[number]

    def _new_weight(self, number: int) -> Weight:
        match atom := self.space.describe(number):
            case Jet(name, steps):
                return {name: 1, **dict(steps)}
            case Symbol(name):
                return {name: -1 if name in self.space.signature.axes else 1}
            case Bracket(body) | Call("Abs", (body,)):
                return self.of_sum(body)
            case Call("sign", (body,)):
                self.of_sum(body)
                return {}
            case Power(base, exponent) if (value := as_number(exponent)) is not None:
                return combined((self.of_sum(base), value))
        self.relations.extend([self.of_sum(part) for part in parts(atom)])
        return {}
