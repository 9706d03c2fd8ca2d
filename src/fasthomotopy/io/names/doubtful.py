"""Readings that follow the rule, but are probably not what was meant. Each gets a warning."""

import re

from ..text.context import Context
from ..text.spelling import VARIANTS
from ..tree import Firmness, names_in
from ..vocabulary import GREEK
from .subscripted import has_derivatives
from .variables import Variables

_USUAL_FUNCTIONS = re.compile(
    r"(?i:flux|pot(?:ential)?|pressure|source|force|forcing|fun(?:c|ction)?|energy|speed|reaction|rate|mobility|bed"
    r"|depth|density|mass|visc(?:osity)?|diffusivity|conductivity|stress|eps|lam)(?:_?[0-9]+)?"
).fullmatch


def idle_variable(name: str) -> str:
    return f"{name} is read as a dependent variable without a derivative; if it is a constant, declare `dependent`"


def _is_a_frequency(variables: Variables, context: Context) -> bool:
    """Whether w occurs only squared, as in x_t^2 - w^2*x^2, and without u and v."""
    dependent = variables.signature.dependent
    if "w" not in dependent or len(dependent) < 2 or {"u", "v"} & {*dependent} or variables.survey.signatures:
        return False
    return not context.holds(r"(?<![\w\\])w(?![A-Za-z0-9]|\s*(?:\^\{?2|\*\*2|²))")


def _doubts_of_functions(variables: Variables, context: Context) -> list[str]:
    """A word that is applied to the unknowns may be an operator or a special function that is not known here."""
    survey, dependent, found = variables.survey, variables.signature.dependent, []
    for call in survey.calls:
        name, stem = call.name, call.name.partition("_")[0].rstrip("0123456789")
        if name in dependent or name in survey.differentiated_functions:
            continue
        is_word = len(stem) > 2 and stem not in GREEK | VARIANTS and not _USUAL_FUNCTIONS(name) and context.holds(name)
        is_special = stem in ("sn", "cn", "dn", "Ai", "Bi", "Zeta", "Beta") or (
            context.is_latex and name in ("J_0", "J_1", "K_0", "I_0")
        )
        is_operator = (name == "J" and len(call.arguments) == 2) or (name == "D" and not has_derivatives(variables))
        if is_word or is_special or is_operator:
            inside = {inner.partition("_")[0] for inner in names_in(call)}
            if is_special or not inside.isdisjoint(dependent):
                found.append(f"{name} is not known, and is read as an arbitrary function; one letter gives no warning")
    return found


def doubts(variables: Variables, context: Context, numbers: set[str]) -> list[str]:
    """The warnings for a reading that has succeeded."""
    survey, declared, signature = variables.survey, variables.declared, variables.signature
    found = [*context.remarks, *context.doubts]
    names = survey.names.keys() - numbers
    if declared.dependent is None and not (signature.dependent or survey.signatures) and (names or survey.calls):
        found.append(
            "the input has no dependent variable, so all its names are constants or independent variables; "
            "name the unknown functions in `dependent`"
        )
    if not variables.text:
        return found
    constants = names - {*signature.axes, *signature.dependent, *variables.jets}
    if "i" in constants and survey.firmness("i") < Firmness.OBJECT:
        found.append("i is read as a real constant; write I for the imaginary unit, or name the variables in `complex`")
    for name in sorted(numbers.intersection("IE", survey.names)):
        # An E that is not raised to a power is more often Young's modulus or an energy.
        if not (context.is_latex or (name == "E" and context.holds(r"E(?<![\w$%]E)(?![\w$(\[]|\s*(?:\^|\*\*))"))):
            continue
        found.append(f"{name} is read as {'the imaginary unit' if name == 'I' else 'exp(1)'}; rename it if it is not")
    for name in sorted(constants) if context.is_latex else ():
        stem = name.partition("_")[0]
        if len(stem) > 2 and stem in GREEK and name.endswith(signature.dependent) and not context.has_stars:
            is_bare = context.holds(rf"(?<![\\A-Za-z]){stem}")
            found += [f"{name} is read as one Greek letter, though it has no backslash"] * is_bare
    if "t" in constants and None in survey.directions and "x" not in survey.names and declared.independent is None:
        found.append("a prime is read as d/dx, and t as a constant; name t in `independent` if it is the variable")
    if "D" in signature.dependent and "D" not in survey.names and declared.dependent is None:
        found.append("D_x is read as a derivative of a function D; write D_x(u) for the operator, or rename it")
    if declared.dependent is None and _is_a_frequency(variables, context):
        found.append(idle_variable("w"))
    for name in names & signature.arguments.keys() if context.mathematica else ():
        found.append(f"{name} and {name}[...] are read as the same function, and neither as a derivative")
    found += _doubts_of_functions(variables, context)
    for name in context.left_sides:
        if name in constants and name not in survey.repeated and signature.dependent:
            found.append(f"{name} = ... is read as {name} minus the right side, with {name} a constant")
    for name in constants if declared.dependent else ():
        if (plain := name.replace("_", "")) != name and plain in signature.dependent and name[-1].isdigit():
            found.append(f"{name} is read as a constant, and not as the dependent variable {plain}")
    return found
