"""Steps for an equation in one function whose operator, or at least its highest part, has first-order factors."""

import math
from itertools import permutations

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.instantiate import functions_in
from ..jet.powers import in_roots, inverse, product, tidy
from ..jet.ring import Ring, content
from ..work import spend
from .characteristics import Field, can_straighten, straighten_field
from .elementary import lowest_terms, quotient
from .forms import Derivative, Form, Replacement, components, form_sum, mapped, multiple, unknowns_in
from .splitting import numerator
from .system import LinearPDEs

# For a gcd and a factorisation, which cannot be stopped.
WORK_PER_SYMBOL_TERM = 2000


def _factors(system: LinearPDEs, operators: list[Form]) -> list[tuple[Form, Form]]:
    """Each irreducible common factor of some operators' symbols, with what its powers leave of the first."""
    space, function = system.space, max(operators[0]).function
    slots = [space.temporary() for _ in function.variables]
    symbols = [
        space.sum(c * Poly(space, [(zip(slots, d.orders, strict=True), 1)]) for d, c in operator.items())
        for operator in operators
    ]
    symbols = [in_roots(symbol, space.all_atoms(*symbols)) for symbol in symbols]
    spend(WORK_PER_SYMBOL_TERM * sum(map(len, symbols)))
    ring = Ring(space, {atom for symbol in symbols for atom in symbol.exponent_ranges()})
    common = first = ring.to_flint(symbols[0])
    for symbol in symbols[1:]:
        common = common.gcd(ring.to_flint(symbol))

    def operator_of(symbol: Poly) -> Form:
        terms = collect(tidy(symbol), slots).items()
        return {function.with_orders(tuple(dict(m).get(slot, 0) for slot in slots)): c for m, c in terms}

    pairs = [(factor, first / factor**count) for factor, count in common.factor()[1]]
    forms = [(operator_of(ring.to_poly(factor)), operator_of(ring.to_poly(rest))) for factor, rest in pairs]
    return [(factor, rest) for factor, rest in forms if max(factor).order]


def _characteristic_fields(system: LinearPDEs, equations: list[Form]) -> list[Field]:
    """The linear factors that the highest parts of some equations for one function share."""
    tops = [{d: c for d, c in e.items() if d[:3] == max(e)[:3]} for e in equations]
    factors = [factor for factor, _ in _factors(system, tops) if max(factor).order == 1]
    return [{d.directions()[0]: c for d, c in factor.items()} for factor in factors]


def straighten_common_factor(system: LinearPDEs) -> bool:
    """If all equations for a function share one characteristic field, they may imply an ODE along it."""
    for group, equations in components(system.equations):
        for function in sorted(group):
            if own := [equation for equation in equations if max(equation).function == function]:
                fields = _characteristic_fields(system, own)
                if len(fields) == 1 and straighten_field(system, fields[0], group):
                    return True
    return False


def split_by_factors(system: LinearPDEs) -> bool:
    """With constant coefficients, the solutions for a product of coprime operators are sums of theirs."""
    space = system.space
    for equation in system.equations:
        function, *others = unknowns_in(equation)
        if others or any(map(space.varies, space.leaves(*equation.values()))):
            continue
        for factor, rest in _factors(system, [equation]):
            is_simple = max(factor).order == 1 or len({v for d in factor for v in d.directions()}) == 1
            if is_simple and max(rest).order:
                power = factor
                while max(power).order + max(rest).order < max(equation).order:
                    power = Replacement({function: power}, system.partials.of_form)(factor)
                parts = [system.new_function(function.variables) for _ in range(2)]
                further = [_for(part, own) for part, own in zip(parts, (power, rest), strict=True)]
                system.replace({function: dict.fromkeys(parts, space.number(1))}, further, [equation])
                return True
    return False


def _for(function: Derivative, operator: Form) -> Form:
    return {function.with_orders(d.orders): c for d, c in operator.items()}


def factor_by_laplace(system: LinearPDEs) -> bool:
    """Laplace's cascade: a hyperbolic equation in two variables is transformed until its operator factors."""
    for equation in system.equations:
        function, *others = unknowns_in(equation)
        more = [other for other in system.equations if other is not equation and max(other).function == function]
        directions = {variable for derivative in equation for variable in derivative.directions()}
        if others or more or max(equation).order != 2 or len(directions) != 2:
            continue
        fields = _characteristic_fields(system, [equation])
        if len(fields) == 2 and all(can_straighten(system, field, {function}) for field in fields):
            for may_transform in (False, True):
                for outer, inner in permutations(fields):
                    if found := _cascade(system, equation, outer, inner, may_transform):
                        system.replace({function: found[0]}, found[1], [equation])
                        return True
    return False


def _cascade(
    system: LinearPDEs, equation: Form, outer: Field, inner: Field, may_transform: bool
) -> tuple[Form, list[Form]] | None:
    """The function's value, and first-order equations for the new ones in it."""
    space, along = system.space, system.partials.along_field
    zero, one = space.number(0), space.number(1)
    function = max(equation).function
    value = {function: one}
    x, y = sorted(outer.keys() | inner.keys())
    (p, q), (r, s) = ([field.get(variable, zero) for variable in (x, y)] for field in (outer, inner))
    size: tuple[float, ...] = (math.inf,)
    while True:
        top = along(along({function: one}, inner), outer)
        leader = max(top)
        rest = form_sum([multiple(equation, quotient(top[leader], equation[leader])), multiple(top, -one)])
        c_x, c_y, c = (rest.get(d, zero) for d in (function.along(x), function.along(y), function))
        determinant = product(p, s) - product(q, r)
        a, b = quotient(c_x * s - c_y * r, determinant), quotient(c_y * p - c_x * q, determinant)
        # The equation is (outer + b) g = h*f, where g = (inner + a) f.
        h = lowest_terms(space.sum(product(rate, system.partials(a, v)) for v, rate in outer.items()) + a * b - c)
        g = system.new_function(function.variables)
        definition = form_sum([along({function: one}, inner), {function: a, g: -one}])
        lowered = form_sum([along({g: one}, outer), {g: b}])
        if not numerator(h):
            renamed = Replacement({function: {system.new_function(function.variables): one}}, system.partials.of_form)
            return renamed(value), [renamed(definition), lowered]
        # The cascade ends where the invariant vanishes, so it is followed only while that shrinks.
        before, size = size, (len(h), float(content(h)))
        if not may_transform or functions_in(h) or size >= before:
            return None
        replacement = Replacement(
            {function: mapped(multiple(lowered, inverse(h)), lowest_terms)}, system.partials.of_form
        )
        function, value, (equation,) = (
            g,
            mapped(replacement(value), lowest_terms),
            system.split([replacement(definition)]),
        )
