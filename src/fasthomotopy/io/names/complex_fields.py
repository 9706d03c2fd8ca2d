"""Decides which variables are complex, and whether i is the imaginary unit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...jet.space import Signature, conjugate_name, field_name
from ..notation import Notation
from ..text.context import Context
from ..tree import Add, Constant, Firmness, Flat, names_in, walk
from ..vocabulary import NUMBERS
from .variables import Variables


def with_conjugates(
    signature: Signature, variables: Variables, notation: Notation, context: Context
) -> tuple[Signature, Mapping[str, str]]:
    """The signature with its complex variables, and the names that stand for numbers."""
    survey, declared, text = variables.survey, variables.declared.complex, variables.text
    taken = {*signature.axes, *signature.dependent}
    numbers = {name: number for name, number in NUMBERS.items() if name not in taken} if text else {}
    carried = [name for other in survey.signatures for name in other.complex]
    if not (survey.conjugated or survey.in_modulus or declared or carried):
        return signature, numbers

    def owners(names: set[str]) -> set[str]:
        return {variables.jets[name][0] if name in variables.jets else name for name in names}

    dependent = set(signature.dependent)
    conjugated, in_modulus = owners(survey.conjugated), owners(survey.in_modulus)
    if text and "i" not in taken and not dependent.isdisjoint({*conjugated, *in_modulus, *carried, *(declared or ())}):
        numbers = {**numbers, "i": "I"}
    objects = {**notation.symbols, **notation.functions}
    found = {*carried, *(declared or ())}
    if declared is None:
        units = {name for name in ("i", "I") if name in numbers and name in survey.names}
        imaginary = survey.imaginary_unit or any(survey.firmness(name) < Firmness.OBJECT for name in units)
        suspects = dependent & (conjugated | in_modulus if imaginary else conjugated)
        if (
            len(dependent) > 1
            and not conjugated
            and variables.declared.time is None
            and text
            and not context.holds("sqrt")
        ):
            for name in sorted(
                suspects.intersection(base for base, _ in variables.jets.values()) - _coupled(variables)
            ):
                suspects.remove(name)
                context.doubts.append(f"{name} is taken to be real, as no term joins it to I; or name it in `complex`")
        found |= {name for name in suspects if _assumed(objects.get(name), "is_real") is not True}
    constants = conjugated - dependent - set(signature.axes) - found - set(numbers)
    if found:
        found.update(variables.declared.directions)
        found |= {name for name, item in objects.items() if name not in dependent and _is_complex(item)}
        found -= {*signature.axes, *variables.jets}
    elif not text:
        # Without a complex field, conjugate(a) is a constant of its own, as it is to SymPy.
        found = constants
    if text and not found & dependent and constants:
        name = min(constants)
        context.doubts.append(
            f"{name} is taken to be real, and so its own conjugate; name it in `complex` if it is not"
        )
    if declared and not found & dependent and found.isdisjoint({*survey.names, *objects}) and not survey.packed:
        context.doubts.append(f"{declared[0]} is named in `complex`, but is no dependent variable and does not occur")
    found |= {name for name in dependent if field_name(name) in map(field_name, found)}
    fields = [name for name in signature.dependent if name in found]
    arguments = {conjugate_name(name): signature.arguments[name] for name in fields if name in signature.arguments}
    return replace(
        signature,
        dependent=(*signature.dependent, *map(conjugate_name, fields)),
        arguments={**signature.arguments, **arguments},
        complex=(*fields, *sorted(found - dependent)),
    ), numbers


def _coupled(variables: Variables) -> set[str]:
    """The variables that share a term of one expression with the imaginary unit, or with another variable."""
    dependent, roots = set(variables.signature.dependent), variables.survey.roots
    match roots:
        case [Add(parts)]:
            terms = [[part] for part in parts]
        case [Flat(draft, leaves)]:
            terms = [[leaves[leaf] for leaf, _ in monomial] for monomial, _ in draft.items()]
        case _:
            return dependent
    coupled = set[str]()
    for term in terms:
        names = {variables.jets[name][0] if name in variables.jets else name for name in names_in(Add(term))}
        has_unit = not names.isdisjoint("iI") or any(isinstance(node, Constant) for node in walk(Add(term)))
        coupled |= names & dependent if has_unit or len(names & dependent) > 1 else set()
    return coupled


def _assumed(item: Any, assumption: str) -> bool | None:
    """What SymPy was told of a symbol or a function. SymEngine's symbols carry no assumptions."""
    value = getattr(item, assumption, None) if hasattr(item, "default_assumptions") else None
    return value if isinstance(value, bool) else None


def _is_complex(item: Any) -> bool:
    real = _assumed(item, "is_real")
    return real is False or (real is None and _assumed(item, "is_complex") is True)
