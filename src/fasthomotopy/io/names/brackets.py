"""Decides whether x(u + v) is a product or a function."""

from ..text.context import Context
from ..tree import Add, Ambiguity, Apply, Diff, Name, names_in, walk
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
        axes = {*signature.axes, *variables.possible_axes}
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
    if (before_sum and name in GREEK) or name in variables.survey.names:
        raise Ambiguity(f"{name}(...) may be a product or a function; {advice}", call.position)
    # Where products have no sign, a pair of letters such as EI is as likely a coefficient as one is.
    letters = len(name.partition("_")[0].rstrip("0123456789"))
    if name not in FUNCTION_LETTERS and (name in GREEK or letters == 1 or (letters == 2 and not context.has_stars)):
        jets = (isinstance(n, Diff) or (isinstance(n, Name) and n.name in variables.jets) for n in walk(argument))
        if (before_sum and any(jets)) if context.has_stars else (before_sum or any(jets)):
            context.doubts.append(f"{name}(...) is read as an arbitrary function; {advice}")
    return False
