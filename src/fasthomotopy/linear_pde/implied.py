"""Equations that a passive system implies between chosen derivatives, by linear algebra on their normal forms."""

from collections.abc import Sequence
from contextlib import suppress

from .completion import Completion
from .differential_field import Row, TooShallow
from .forms import Derivative, Form, unknown


def implied_equation(
    completion: Completion, derivatives: Sequence[Derivative], variable: int | None = None
) -> Form | None:
    """One between the fewest first of some derivatives of one function, if there is any.

    It may also hold functions of some of that one's variables, but not of the given variable.
    """
    field, own = completion.field, set(derivatives[0].variables)

    def matters(derivative: Derivative) -> bool:
        return variable in derivative.variables or not own > set(derivative.variables)

    echelon: dict[Derivative, Row] = {}
    markers: dict[Derivative, Derivative] = {}
    with suppress(TooShallow):
        for derivative in derivatives:
            # A marker is a constant below all others that stands for the derivative, but is never reduced.
            marker = unknown(-1 - len(markers), ())
            markers[marker] = derivative
            row = completion.normal_form({derivative: field.one, marker: -field.one})
            while (leader := max(filter(matters, row), default=None)) is not None and leader in echelon:
                row = field.primitive(field.eliminated(row, echelon[leader], leader))[0]
            if leader is None:
                row = field.primitive({markers.get(d, d): entry for d, entry in row.items()})[0]
                return field.to_form(field.rationalised(row))
            echelon[leader] = row
    return None
