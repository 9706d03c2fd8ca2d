from collections.abc import Sequence

from ...jet.atoms import Number

def b_coefficient(i: Sequence[int], k: Sequence[int], axis: int) -> Number: ...
