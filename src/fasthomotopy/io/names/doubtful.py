"""Subscripts that may or may not be derivatives, and other readings that are probably not what was meant.

Where nothing settles a subscript, it is refused. Where a declaration or a documented rule does, it gets a warning.
"""

import re

from ..subscripts import subscript_counts
from ..text.context import Context
from ..tree import Ambiguity, Firmness
from ..vocabulary import COORDINATES, GREEK
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT, INDEX_LETTERS
from .variables import Variables

_NUMBERED = re.compile(r"([^_]+)_([0-9]+)(.*)").fullmatch
# r, tau, rt, 2r, x_1 and ss; rr and x_1x_1, whatever they are attached to; s, a, sx and X.
is_direction = re.compile(
    rf"(?:[1-9]?(?:{'|'.join(sorted(COORDINATES))}|[xyz](?:_?[0-9])?|t)){{1,8}}|([a-z])\1+"
).fullmatch
_SURELY_A_DERIVATIVE = re.compile(rf"({'|'.join(sorted(COORDINATES))}|s|[xyz]_?[0-9])\1+").fullmatch
_MAY_BE_A_DIRECTION = re.compile(r"[1-9]?(?:[a-z]|[sxyzt]{2,3}|[XYZT]+)").fullmatch
# The critical, maximal or equilibrium value of a variable, as in u - u_c and rho/rho_m.
_REFERENCE_VALUES = frozenset("bcefgmw")


def check_subscripts(variables: Variables, context: Context) -> None:
    signature = variables.signature
    if not (variables.symbol_form or variables.text):
        return
    counted = []
    for name, node in variables.survey.names.items():
        if "_" not in name or name in variables.survey.quoted or name in signature.axes:
            continue
        base = variables.jets[name][0] if name in variables.jets else name
        if "_" in base:
            _check_constant(base, variables, context, node.position)
        if variables.text and name in variables.jets and (found := _NUMBERED(name)) and found[3][:1].isalpha():
            counted.append(found)
    if counted:
        numbered = [found for name in variables.survey.names if (found := _NUMBERED(name))]
        indexed = {n[1] for n in numbered if not n[3][:1].isalpha() and not (n[1] in DEFAULT_DEPENDENT and n[2] == "0")}
        for found in counted:
            _check_count(found, variables, indexed)


def _check_count(numbered: re.Match[str], variables: Variables, indexed: set[str]) -> None:
    """u_2x is u_xx, unless 2 may be an index. The `indexed` names have one elsewhere."""
    name, base, digits, rest = numbered[0], *numbered.groups()
    position = variables.survey.names[name].position
    if variables.declared.dependent is not None:
        unsettled = base in variables.signature.dependent and f"{base}_{digits}" in variables.signature.dependent
    elif not (unsettled := base in indexed) and digits == "1":
        has_other_jets = any(jet[0] == base and not _NUMBERED(other) for other, jet in variables.jets.items())
        is_typeset = variables.survey.firmness(name) == Firmness.TYPESET
        unsettled = is_typeset or not (base in DEFAULT_DEPENDENT or has_other_jets)
    if unsettled:
        cause = (
            f"the {digits[:9]} in {name} may be an index or a count; write {base}_{{{digits[:9]},{rest}}} for an index"
        )
        raise Ambiguity(f"{cause}, or declare the variables in `dependent`", position)


def _check_constant(name: str, variables: Variables, context: Context, position: int) -> None:
    """For a name with a subscript that was not read as a derivative."""
    declared, signature, survey = variables.declared, variables.signature, variables.survey
    owners = [u for u in signature.dependent if name.startswith(u) and _goes_on(u, name[len(u) :])]
    owner = max(owners, key=len, default=None)
    variable = owner or name.partition("_")[0]
    subscript = name[len(variable) :].removeprefix("_")
    is_given = name in declared.names() or any(name in other.dependent for other in survey.signatures)
    if is_given or (name in signature.dependent and not owner):
        return
    assumed = declared.dependent is None and variable in DEFAULT_DEPENDENT
    may_be_cut = survey.firmness(name) < Firmness.WHOLE
    if may_be_cut and (owner or assumed) and subscript.startswith(signature.axes) and subscript not in GREEK:
        advice = "write a product with * or a space, or declare the variables"
        raise Ambiguity(f"{name} starts as a derivative of {variable} but does not end as one; {advice}", position)
    if variable in DEFAULT_DEPENDENT and not (owner or assumed):
        if variables.text and subscript_counts(subscript, signature.axes):
            context.doubts.append(f"{name} is read as a constant, because {variable} is not in `dependent`")
        return
    if is_direction(subscript):
        is_doubtful = bool(owner or assumed or _SURELY_A_DERIVATIVE(subscript))
        is_doubtful |= not signature.dependent and declared.dependent is None
        is_coefficient = False
    else:
        is_doubtful = bool(owner or assumed) and (subscript in GREEK or bool(_MAY_BE_A_DIRECTION(subscript)))
        # A lone v_s that multiplies something is more likely a speed than a derivative.
        is_coefficient = is_doubtful and not owner and bool(variables.jets)
        is_coefficient = is_coefficient and (not variables.text or context.holds(rf"\b{name}\s*[*^]|/\s*{name}\b"))
        if is_doubtful and owner and subscript in _REFERENCE_VALUES:
            is_coefficient = not variables.text or context.holds(
                rf"(?:/|\b{re.escape(owner)}\s*-)\s*{re.escape(name)}\b"
            )
    if not is_doubtful or (subscript_counts(subscript, DEFAULT_AXES) and name not in signature.dependent):
        return
    if declared.independent is None and not is_coefficient:
        site, where = (", a site", " or `discrete`") if subscript in INDEX_LETTERS else ("", "")
        cause = f"{name} may be a constant{site} or a derivative"
        raise Ambiguity(f"{cause}; name the variables in `independent`{where}", position)
    if declared.dependent is None:
        context.doubts.append(f"{name} is read as a constant, because {subscript} is not an independent variable")


def _goes_on(variable: str, rest: str) -> bool:
    """Whether the rest is a subscript of the variable. That of u_1x needs no second sign."""
    return rest.startswith("_") or (rest[:1].isalpha() and "_" in variable and variable[-1].isdigit())


def idle_variable(name: str) -> str:
    return f"{name} is read as a dependent variable without a derivative; if it is a constant, declare `dependent`"


def _is_a_frequency(variables: Variables, context: Context) -> bool:
    """Whether w occurs only squared, as in x_t^2 - w^2*x^2, and without u and v."""
    dependent = variables.signature.dependent
    if "w" not in dependent or len(dependent) < 2 or {"u", "v"} & {*dependent} or variables.survey.signatures:
        return False
    return not context.holds(r"(?<![\w\\])w(?![A-Za-z0-9]|\s*(?:\^\{?2|\*\*2|²))")


def doubts(variables: Variables, context: Context, numbers: set[str]) -> list[str]:
    """The warnings for a reading that has succeeded."""
    survey, declared, signature = variables.survey, variables.declared, variables.signature
    found = list(context.doubts)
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
    for name in context.left_sides:
        if name in constants and name not in survey.repeated and signature.dependent:
            found.append(f"{name} = ... is read as {name} minus the right side, with {name} a constant")
    for name in constants if declared.dependent else ():
        if (plain := name.replace("_", "")) != name and plain in signature.dependent and name[-1].isdigit():
            found.append(f"{name} is read as a constant, and not as the dependent variable {plain}")
    return found
