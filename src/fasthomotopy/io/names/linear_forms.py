"""Reads an argument such as n + 1 before any name has a meaning."""

from fractions import Fraction
from math import prod

from ..._limits import check
from ..tree import Add, Flat, Mul, Name, Node, Pow

# An index is short: anything deeper or longer than these is some other expression.
DEEPEST_INDEX = 6
LONGEST_INDEX = 8

Form = dict[str, Fraction]


def linear_form(node: Node, depth: int = 0) -> Form | None:
    """The coefficient of each name, and the constant under ""; None if the node is not linear."""
    if depth > DEEPEST_INDEX:
        return None
    match node:
        case Name(name):
            return {name: Fraction(1)}
        case int() | Fraction():
            return {"": Fraction(node)}
        case Flat(draft, leaves) if len(draft) <= LONGEST_INDEX:
            terms = [Mul([c, *(Pow(leaves[i], n) for i, n in monomial)]) for monomial, c in draft.items()]
            return linear_form(Add(list(terms)), depth)
        case Add(parts) | Mul(parts) if len(parts) <= LONGEST_INDEX:
            forms = [form for part in parts if (form := linear_form(part, depth + 1)) is not None]
            if len(forms) == len(parts):
                return _sum(forms) if isinstance(node, Add) else _product(forms)
        case Pow(base, exponent):
            return _power(linear_form(base, depth + 1), linear_form(exponent, depth + 1))
    return None


def _sum(forms: list[Form]) -> Form:
    total: Form = {}
    for form in forms:
        for name, coefficient in form.items():
            total[name] = total.get(name, 0) + coefficient
    return total


def _product(forms: list[Form]) -> Form | None:
    *numbers, last = sorted(forms, key=lambda form: form.keys() != {""})
    if any(form.keys() != {""} for form in numbers):
        return None
    return {name: coefficient * prod(form[""] for form in numbers) for name, coefficient in last.items()}


def _power(base: Form | None, exponent: Form | None) -> Form | None:
    if exponent == {"": Fraction(1)}:
        return base
    if not base or not exponent or {*base, *exponent} != {""} or exponent[""].denominator != 1 or not base[""]:
        return None
    value, count = base[""], int(exponent[""])
    check("digits", abs(count) * (max(abs(value.numerator), value.denominator).bit_length() - 1) * 3 // 10)
    return {"": value**count}


def shifted_name(node: Node) -> tuple[str, Fraction] | None:
    """("n", 1) for n + 1."""
    form = linear_form(node) or {}
    shift = form.pop("", Fraction(0))
    return (min(form), shift) if list(form.values()) == [1] else None
