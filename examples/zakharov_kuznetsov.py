"""The rank-6 conservation law of the Zakharov-Kuznetsov equation, by the steps of Poole and Hereman's paper."""

import sympy as sp

import fasthomotopy as fh

alpha, beta = sp.symbols("alpha beta")
u, u_x, u_y, u_xxx, u_xyy = sp.symbols("u u_x u_y u_xxx u_xyy")
u_t = -(alpha * u * u_x + beta * (u_xxx + u_xyy))
equation = sp.Eq(sp.Symbol("u_t"), u_t)

weights = fh.scaling_weights(equation)
print("1. The scaling symmetry:", weights)

# u weighs 2, so rank 6 is u^3, u^2 with two derivatives, or u with four.
listed = sp.sympify("[u**3, u_x**2, u*u_xx, u_y**2, u*u_yy, u_x*u_y, u*u_xy, u_xxxx, u_xxxy, u_xxyy, u_xyyy, u_yyyy]")
print("2. The terms of rank 6:", listed)

# Terms that differ by a divergence have the same remainder, and a divergence has none.
remainders = [fh.integrate_by_parts(term, "x y")[1] for term in listed]
terms = list(dict.fromkeys(remainder.as_coeff_Mul()[1] for remainder in remainders if remainder != 0))
print("3. Modulo divergences:", terms)

unknowns = sp.symbols(f"c1:{len(terms) + 1}")
candidate = sum(c * term for c, term in zip(unknowns, terms, strict=True))
print("4. The candidate density:", candidate)

rates = {u: u_t, u_x: fh.total_derivative(u_t, "x"), u_y: fh.total_derivative(u_t, "y")}
E = sp.expand(-sum(candidate.diff(jet) * rate for jet, rate in rates.items()))
(euler,) = fh.euler_operator(E, "x y")
print("5. The Euler operator of E = -D_t density:", euler)

jets = euler.free_symbols - {alpha, beta, *unknowns}
(solution,) = sp.solve([*sp.Poly(euler, *jets).coeffs(), unknowns[0] - 1], unknowns, dict=True)
density = candidate.subs(solution)
print("6. It vanishes for the density:", density)

E = sp.expand(E.subs(solution))
print("7. The homotopy integrands of E:", fh.homotopy_integrand(E, "x y")[0])

homotopy = fh.homotopy_operator(E, "x y")
print("8. The homotopy operator:", homotopy)

flux = fh.remove_curl(homotopy, "x y")
print("9. The flux without its curl:", flux)

(law,) = fh.conservation_laws(equation, rank=6)
print("All of it in one call:", law.density, law.flux)
