"""A hash that equal expressions share, whatever their terms and whichever space they are in.

It is the value at one point, rounded to a float. A name has one value whether it is a parameter or a dependent
variable, real or complex, since two expressions that differ only in that compare equal. The values are positive
integers, which meet the usual assumptions, moved by a hair so as to miss every pole that cancels.
"""

from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Jet, Symbol
from ...jet.space import conjugated_name
from .balls import Point, uniform

# Few enough that exp of a value cancels within the bits below, and enough that few variables share one.
HASHED_INTEGERS = 60
# The move, and the size below which a value counts as 0: sin(pi*n) is then 0, and a true value is not.
HASH_NUDGE, HASH_ZERO = Fraction(1, 2**300), 2.0**-200
HASH_BITS = (1024, 8192)
# More than a float holds, so that equal values round alike.
HASH_ACCURACY = 100


def value_hash(f: Poly) -> int:
    space, given = f.space, {}
    for number in space.leaves(f):
        if isinstance(atom := space.describe(number), Jet | Symbol):
            jet = Jet(conjugated_name(atom.name) or atom.name, atom.steps if isinstance(atom, Jet) else ())
            written = space.signature.as_written(jet)
            label = f"{written.name} {sorted(written.steps)}"
            given[number] = 2 + int(HASHED_INTEGERS * uniform(0, label)) + HASH_NUDGE * uniform(1, label)
    for bits in HASH_BITS:
        value = Point(space, 0, bits=bits, given=given)(f)
        parts = [None if -HASH_ZERO < part < HASH_ZERO else part for part in (value.real, value.imag)]
        if value.is_finite() and all(part is None or part.rel_accuracy_bits() >= HASH_ACCURACY for part in parts):
            return hash(complex(*[0 if part is None else float(part) for part in parts]))
    return 0
