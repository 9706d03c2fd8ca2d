"""The names that occur only in the direction of a Fréchet derivative are further dependent variables."""

from dataclasses import replace

from ..notation import Notation
from ..vocabulary import GREEK, NUMBERS, WORDS
from .declared import DEFAULT_AXES, Declared
from .usage import Survey
from .variables import Variables


def with_directions(main: Variables, direction: Survey, notation: Notation) -> Declared:
    """`main` is the reading of everything else."""
    survey, declared, signature = main.survey, main.declared, main.signature
    axes = {*signature.axes, *direction.slots, *(DEFAULT_AXES if declared.independent is None else "t")}
    axes.update(x for name in direction.names if (jet := main.jet(name)) for x in jet[1])
    taken = {*survey.names, *(call.name for call in survey.calls), *signature.dependent, *axes, *NUMBERS}
    taken.update(node.names.get(name, name) for node in survey.packed for name in node.poly.space.names())
    taken.update("i" * bool(survey.conjugated or survey.in_modulus))
    bare = [(main.jet(name) or (name,))[0] for name in direction.names if name not in taken]
    written_out = direction.calls or not direction.names.keys().isdisjoint(signature.axes)
    if written_out and not main.text and not main.symbol_form:
        # Where functions are applied, k*u(x) and k*x hold a constant. Only symbols on their own are a shorthand.
        bare = []
    bare += [name for other in direction.signatures for name in other.dependent]
    applied = {name: own for name, own in direction.applied.items() if name not in taken and axes.issuperset(own)}
    shifted = [call.name for call in direction.calls if call.name not in taken and signature.discrete]
    shifted = [(main.jet(name) or (name,))[0] for name in shifted]
    further = [
        name
        for name in dict.fromkeys([*bare, *applied, *shifted])
        if name not in taken and not name.startswith("conjugate(") and not _may_be_product(name, main)
    ]
    arguments = {name: own for name, own in main.arguments.items() if name in signature.dependent}
    if longest := max(arguments.values(), key=len, default=None):
        for name in further if notation.functions else ():
            arguments[name] = applied.get(name, longest)
            notation.functions.setdefault(name, None)
    symbols = [name for name in further if name in bare] + [u for u in signature.dependent if u not in arguments]
    dependent = (*signature.dependent, *further)
    return replace(
        declared, dependent=dependent, arguments=arguments, symbols=tuple(symbols), directions=tuple(further)
    )


def _may_be_product(name: str, main: Variables) -> bool:
    """As uq may be; but du is a variation."""
    if not main.text or name in GREEK or name in WORDS or not name.isalpha() or name.startswith("d"):
        return False
    return len(name) == 2 and not {*main.signature.dependent, *main.signature.axes}.isdisjoint(name)
