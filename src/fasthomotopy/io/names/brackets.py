"""Decides whether x(u + v) is a product or a function."""

from ..text.context import Context
from ..tree import Add, Ambiguity, Apply, Diff, Name, Pow, names_in, walk
from ..vocabulary import FUNCTION_LETTERS, GREEK, NUMBERS
from .declared import DEFAULT_DEPENDENT
from .variables import Variables


def products(variables: Variables, context: Context) -> set[int]:
    """The positions of the calls that are products."""
    return {c.position for c in variables.survey.calls if c.maybe_product and _is_product(c, variables, context)}


def _is_product(call: Apply, variables: Variables, context: Context) -> bool:
    name, (argument,), signature = call.name, call.arguments, variables.signature
    jet = variables.jet(name)
    advice = f"write {name}*(...) for the product, or {name}[...] for the function"
    if name in signature.dependent or (jet and jet[0] in (*signature.dependent, *DEFAULT_DEPENDENT)):
        axes = {*signature.axes, *variables.possible_axes} - {*signature.dependent}
        if isinstance(argument, Name) and argument.name in axes and not (jet and jet[1].keys() - {argument.name}):
            return False
        if not names_in(argument) <= axes:
            return True
        raise Ambiguity(f"{name}(...) may be a product or a shifted function; {advice}", call.position)
    # Few bracket a lone variable to multiply it by a number: E(x) is a modulus or a field.
    if name in NUMBERS and isinstance(argument, Name) and argument.name in (*signature.axes, *signature.dependent):
        if is_product := name in variables.survey.names or name not in ("E", "I"):
            context.doubts.append(f"{name}(...) is read as a product; {advice}")
        return is_product
    if name in signature.axes or name in NUMBERS or (name == "i" and isinstance(argument, Add)):
        return True
    before_sum = isinstance(argument, Add) and name not in FUNCTION_LETTERS
    if before_sum and name in variables.survey.names and not context.has_stars and name not in variables.survey.applied:
        return True
    is_gravity = name == "g" and context.is_latex and isinstance(argument, Add)
    if (before_sum or is_gravity) and _is_coefficient(call, variables, context):
        return True
    if (before_sum and name in GREEK) or name in variables.survey.names:
        raise Ambiguity(f"{name}(...) may be a product or a function; {advice}", call.position)
    # Where products have no sign, a pair of letters such as EI is as likely a coefficient as one is.
    letters = len(name.partition("_")[0].rstrip("0123456789"))
    if name not in FUNCTION_LETTERS and (name in GREEK or letters == 1 or (letters == 2 and not context.has_stars)):
        jets = (isinstance(n, Diff) or (isinstance(n, Name) and n.name in variables.jets) for n in walk(argument))
        if (before_sum and any(jets)) if context.has_stars else (before_sum or any(jets)):
            context.doubts.append(f"{name}(...) is read as an arbitrary function; {advice}")
    return False


def _is_coefficient(call: Apply, variables: Variables, context: Context) -> bool:
    """Where products have no sign, a small letter before a sum of unknowns is a factor, as in σ(y - x)."""
    name, survey = call.name, variables.survey
    stem, inside = name.partition("_")[0].rstrip("0123456789"), names_in(call.arguments[0])
    is_typeset = context.is_latex or (stem in GREEK and not context.holds(rf"\b{stem}"))
    if context.has_stars or not (is_typeset or context.holds("=")) or not (stem in GREEK or len(stem) == 1):
        return False
    is_function = name in survey.applied or name in survey.differentiated_functions or stem in ("p", "P", "Gamma")
    is_function |= name == "g" and not inside.isdisjoint(DEFAULT_DEPENDENT)
    has_derivatives = any(isinstance(node, Diff) for node in walk(call)) or not inside.isdisjoint(variables.jets)
    if is_function or not (
        has_derivatives or (stem.islower() and not inside.isdisjoint(variables.signature.dependent))
    ):
        return False
    # A diffusivity is often a function of u_x^2 + u_y^2.
    of_slopes = any(name in variables.jets and "x" in variables.jets[name][1] for name in inside)
    of_slopes = of_slopes and any(isinstance(node, Pow) and node.exponent == 2 for node in walk(call))
    if not is_typeset or name == "g" or of_slopes:
        context.remarks.append(f"{name}(...) is read as a product; write {name}[...] for a function")
    return True
