"""What the interpreter knows of Mathematica's own names."""

from ..vocabulary import COMPLEX_PARTS, MATHEMATICA, NUMBERS
from .built_ins import EVALUATED

KNOWN_FUNCTIONS = frozenset({*MATHEMATICA.values(), *filter(str.istitle, COMPLEX_PARTS), "Rational", "Differentiated"})
_EFFECTS = (
    "Set SetDelayed UpSet UpSetDelayed TagSet TagSetDelayed Unset Clear ClearAll Remove AppendTo PrependTo AddTo "
    "SubtractFrom TimesBy DivideBy Increment Decrement PreIncrement PreDecrement SetAttributes Get Needs ToExpression "
    "Symbol Return Break Continue Goto Throw Abort Quit Exit Begin BeginPackage Input Sequence"
)
# Functions that change a value, or the course of the file.
EFFECTS = frozenset(_EFFECTS.split())
# What a statement may come to without having been run.
HARMLESS = KNOWN_FUNCTIONS | EVALUATED | {"Print", "Off", "On", "If", "And", "Or"}
# Symbols that have no place in an equation.
NOT_PARAMETERS = frozenset(
    {"Null", "None", "Automatic", "True", "False", "Infinity", "ComplexInfinity", "Indeterminate", "Degree"}
)
# Mathematica refuses to give these a value.
PROTECTED = HARMLESS | EFFECTS | NOT_PARAMETERS | (NUMBERS.keys() - {"pi"}) | {"C", "N", "O", "Beta", "Zeta"}
