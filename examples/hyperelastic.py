"""From a Mooney-Rivlin energy to a compiled residual of the equations of equilibrium."""

import numpy as np
import symengine as se

import fasthomotopy as fh

gradient = se.Matrix([[se.Symbol(f"{u}_{x}") for x in "xyz"] for u in "uvw"])
F = se.eye(3) + gradient
C = F.T * F
J = F.det()
first = C[0, 0] + C[1, 1] + C[2, 2]
second = (first**2 - sum(entry**2 for entry in C)) / 2
third = se.Rational(1, 3)
energy = 3 * (first / J ** (2 * third) - 3) + (second / J ** (4 * third) - 3) + 10 * (J - 1) ** 2

# Nothing is multiplied out: each equation shares its parts with the others.
equations = fh.euler_operator(energy, "x y z")
jets = [*gradient, *(se.Symbol(f"{u}_{xy}") for u in "uvw" for xy in ("xx", "xy", "xz", "yy", "yz", "zz"))]
residual = se.Lambdify(jets, equations, cse=True)

# Near the rest state the material is linear, with the shear modulus 2*(3 + 1) and the bulk modulus 2*10.
shear, bulk = 8, 20
state = dict.fromkeys(map(str, jets), 0.0) | {"u_xx": 1.0, "v_xx": 1.0}
force = -np.ravel(residual(list(state.values())))
print("force:", force.round(6), "linear theory:", [bulk + 4 * shear / 3, shear, 0])
