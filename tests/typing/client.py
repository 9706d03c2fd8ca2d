"""A user's program, which `make lint` has mypy check. An ignore that is not needed is an error there."""

from fractions import Fraction
from typing import assert_type

import fasthomotopy as fh
from fasthomotopy.api.types import Answer

packed = fh.pack("u*u_x", "x", dependent=["u"])
assert_type(fh.integrate(packed), fh.Packed)
assert_type(fh.integrate("u*u_x") + 1, Answer)
assert_type(fh.euler_operator(1 / packed), tuple[fh.Packed, ...])
assert_type(fh.divergence([packed]), fh.Packed)
assert_type(fh.integrate_by_parts("u*u_xx")[0], tuple[Answer, ...])
assert_type(fh.is_exact(packed), bool)

laws = fh.conservation_laws(fh.pack("u_t + u*u_x"), rank=[Fraction(1), 2], weights={"u": 1})
assert_type(laws.complete, bool)
assert_type(laws[0].flux[0], fh.Packed)
assert_type(fh.noether_law("u_t^2", {"t": 1}).density, Answer)
assert_type(fh.scaling_weights("u_t + u*u_x")["u"], Fraction)

symmetries = fh.find_symmetries(fh.pack("u_t + u*u_x"), branches=True)
assert_type(symmetries[0].characteristic[0], fh.Packed)
assert_type(symmetries.table()[0][1], fh.Symmetry[fh.Packed])
assert_type(fh.is_symmetry(symmetries[0], "u_t + u*u_x"), bool)
assert_type(fh.noether_law("u_t^2", fh.find_symmetries("u_tt")[0]).density, Answer)


def mistakes() -> None:
    fh.integrate(None)  # type: ignore[call-overload]
    fh.total_derivative("u", "x", "twice")  # type: ignore[call-overload]
    fh.find_laws("u_t + u*u_x", dependant="u")  # type: ignore[call-overload]
