"""Subscripts that may or may not be derivatives.

Where nothing settles a subscript, it is refused. Where a declaration or a documented rule does, it gets a warning.
"""

import re
from itertools import filterfalse

from ..subscripts import subscript_counts
from ..text.context import Context
from ..tree import Ambiguity, Firmness
from ..vocabulary import COORDINATES, FIELD_LETTERS, GREEK, NOT_NUMBERS
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT, INDEX_LETTERS
from .variables import Variables

_NUMBERED = re.compile(r"([^_]+)_([0-9]+)(.*)").fullmatch
# r, tau, rt, 2r, x_1 and ss; rr and x_1x_1, whatever they are attached to; s, a, sx and X.
is_direction = re.compile(
    rf"(?:[1-9]?(?:{'|'.join(sorted(COORDINATES))}|[xyz](?:_?[0-9])?|t)){{1,8}}|([a-z])\1+"
).fullmatch
_SURELY_A_DERIVATIVE = re.compile(rf"({'|'.join(sorted(COORDINATES))}|s|[xyz]_?[0-9])\1+").fullmatch
_MAY_BE_A_DIRECTION = re.compile(r"[1-9]?(?:[a-z]|[sxyzt]{2,3}|[XYZT]+)").fullmatch
_SPELLED_DERIVATIVE = re.compile(r"(.+?)_?(?:d{1,3}ot|prime)|d[0-9]?(.+?)_?(?:d[xyzt][0-9]?)+").fullmatch
# Beside the coordinates, the letters that are often variables; and those that are often sites.
_VARIABLE_LETTERS, _SITE_LETTERS = frozenset("sXYZT"), frozenset("ijkn")
# These stand beside their own components, as in k = sqrt(k_x^2 + k_y^2).
_VECTOR_LETTERS = frozenset("ckKpuvw")


def check_subscripts(variables: Variables, context: Context) -> None:
    signature = variables.signature
    if not (variables.symbol_form or variables.text):
        return
    _refuse_operator_d(variables)
    for name in sorted(NOT_NUMBERS.intersection(variables.survey.names) - variables.declared.names()):
        if variables.survey.firmness(name) < Firmness.OBJECT:
            cause = f"{name} is no number that can be read; write `{name}` for a constant"
            raise Ambiguity(cause, variables.survey.names[name].position)
    _refuse_spelled_derivatives(variables)
    counted = []
    names = variables.survey.names
    # An object that is a jet of a variable without a subscript of its own leaves nothing to doubt.
    settled = {} if variables.text or "_" in "".join(signature.dependent) else variables.jets
    for name in filterfalse(settled.__contains__, names):
        if "_" not in name or name in variables.survey.quoted or name in signature.axes:
            continue
        base = variables.jets[name][0] if name in variables.jets else name
        if "_" in base:
            _check_constant(base, variables, context, names[name].position)
        if variables.text and name in variables.jets and (found := _NUMBERED(name)) and found[3][:1].isalpha():
            counted.append(found)
    if counted:
        numbered = [found for name in variables.survey.names if (found := _NUMBERED(name))]
        indexed = {n[1] for n in numbered if not n[3][:1].isalpha() and not (n[1] in DEFAULT_DEPENDENT and n[2] == "0")}
        for found in counted:
            _check_count(found, variables, indexed, context)


def _refuse_spelled_derivatives(variables: Variables) -> None:
    """A program's u_dot or dudx would else be a constant."""
    survey, dependent = variables.survey, variables.signature.dependent
    for name, node in survey.names.items() if variables.text else ():
        found = _SPELLED_DERIVATIVE(name) if len(name) > 3 and node.firmness < Firmness.OBJECT else None
        is_constant = found and name not in dependent and name not in variables.declared.names()
        if found and is_constant and (stem := found[1] or found[2]) in dependent:
            cause = f"{name} may be a constant or a derivative of {stem}; write a subscript, or `{name}` for a constant"
            raise Ambiguity(cause, node.position)


def _refuse_operator_d(variables: Variables) -> None:
    """Where nothing else shows an unknown function, the D of D(q) is Maple's operator or no function's name."""
    if variables.text and variables.declared.dependent is None and not has_derivatives(variables):
        for call in variables.survey.calls:
            if call.name == "D" and set(variables.signature.dependent) <= {"D"} and len(call.arguments) == 1:
                cause = "D(...) may be a derivative or a function; write D(q)(t) or q', or declare the variables"
                raise Ambiguity(cause, call.position)


def _check_count(numbered: re.Match[str], variables: Variables, indexed: set[str], context: Context) -> None:
    """u_2x is u_xx, unless 2 may be an index. The `indexed` names have one elsewhere."""
    name, base, digits, rest = numbered[0], *numbered.groups()
    position = variables.survey.names[name].position
    if variables.declared.dependent is not None:
        unsettled = base in variables.signature.dependent and f"{base}_{digits}" in variables.signature.dependent
    elif not (unsettled := base in indexed) and digits == "1":
        has_other_jets = any(jet[0] == base and not _NUMBERED(other) for other, jet in variables.jets.items())
        is_typeset = variables.survey.firmness(name) == Firmness.TYPESET
        unsettled = is_typeset or not (base in DEFAULT_DEPENDENT or has_other_jets)
    is_plain = base in variables.survey.names or any(
        jet[0] == base and not _NUMBERED(other) for other, jet in variables.jets.items()
    )
    if unsettled and is_plain and variables.declared.dependent is None:
        context.doubts.append(f"the {digits[:9]} in {name} is read as a count of derivatives, and not as an index")
    elif unsettled:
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
    if not owner and variables.text and declared.dependent is not None and subscript_counts(subscript, signature.axes):
        # Stored JSON is read with all its variables declared, and may hold a constant such as the step h_x.
        is_field = variable in FIELD_LETTERS and declared.independent is None
        if is_field or (variable in survey.names and (variable in FIELD_LETTERS or variable not in _VECTOR_LETTERS)):
            cause = f"{name} may be a constant or a derivative, since {variable} is not in `dependent`"
            raise Ambiguity(f"{cause}; write {variable}(x) for a given function, or `{name}` for a constant", position)
        if variable != "k":
            context.doubts.append(f"{name} is read as a constant, because {variable} is not in `dependent`")
    if variable in DEFAULT_DEPENDENT and not (owner or assumed):
        return
    if is_direction(subscript):
        is_doubtful = bool(owner or assumed or _SURELY_A_DERIVATIVE(subscript))
        is_doubtful |= not signature.dependent and declared.dependent is None
    else:
        is_doubtful = bool(owner or assumed) and (subscript in GREEK or bool(_MAY_BE_A_DIRECTION(subscript)))
        is_alone = not signature.dependent and declared.dependent is None
        is_doubtful |= is_alone and variable in survey.names and _VARIABLE_LETTERS.issuperset(subscript)
    if not is_doubtful or (subscript_counts(subscript, DEFAULT_AXES) and name not in signature.dependent):
        return
    if declared.independent is None and not _is_likely_constant(name, variable, subscript, variables, context):
        site, where = (", a site", " or `discrete`") if subscript in INDEX_LETTERS else ("", "")
        cause = f"{name} may be a constant{site} or a derivative"
        raise Ambiguity(f"{cause}; name the variables in `independent`{where}", position)
    if declared.dependent is None:
        context.doubts.append(f"{name} is read as a constant, because {subscript} is not an independent variable")


def _is_likely_constant(name: str, variable: str, subscript: str, variables: Variables, context: Context) -> bool:
    """rho_c and T_m are, whatever stands beside them. u_r is only as a coefficient or a reference value."""
    survey, signature = variables.survey, variables.signature
    is_moving = name in survey.differentiated_names or any(jet[0] == name for jet in variables.jets.values())
    is_one_letter = len(subscript) == 1 or subscript in GREEK
    is_component = variable not in (*signature.dependent, *DEFAULT_DEPENDENT)  # a stress p_rr
    if is_moving or not (is_one_letter or is_component) or f"{name}{subscript}" in survey.names:
        return False
    if is_one_letter and subscript not in COORDINATES and subscript not in _VARIABLE_LETTERS:
        return has_derivatives(variables) or subscript not in _SITE_LETTERS
    if subscript in survey.names or not has_derivatives(variables):
        return False
    if not variables.text or (subscript == "s" and (variable not in signature.dependent or "x" in signature.axes)):
        return signature.axes != ("t",) or variable not in signature.dependent
    own, other = rf"\\?{variable}_\{{?\\?{subscript}\}}?", r"\\?\w+_\{?[0-9]?[xyz]+\b"
    as_coefficient = rf"{own}(?:(?:\^|\*\*)\w+)?\)?\s*\*?\s*(?:\w+\s*[* ]\s*)?{other}"
    return context.holds(rf"(?:/|\b{variable}\s*-)\s*{own}|{as_coefficient}|{other}\}}?\s*\*\s*{own}")


def _goes_on(variable: str, rest: str) -> bool:
    """Whether the rest is a subscript of the variable. That of u_1x needs no second sign."""
    return rest.startswith("_") or (rest[:1].isalpha() and "_" in variable and variable[-1].isdigit())


def has_derivatives(variables: Variables) -> bool:
    survey = variables.survey
    return bool(variables.jets or survey.subscripts or survey.directions or survey.differentiated_functions)
