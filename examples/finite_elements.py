"""From a nonlinear PDE to its weak form, which scikit-fem solves by Newton's method at the expected order."""

import numpy as np
import skfem

import fasthomotopy as fh

# Prescribed mean curvature with a reaction, as one would type it: not in divergence form.
operator = fh.pack("u^3 - ((1 + u_y^2)*u_xx - 2*u_x*u_y*u_xy + (1 + u_x^2)*u_yy)/(1 + u_x^2 + u_y^2)^(3/2)")
exact = fh.pack("sin(pi*x)*sin(pi*y)/4", "x y", dependent="u")
load = operator.subs({"u": exact}).to_numpy()

interior, boundary = fh.weak_form(operator - "f(x, y)", "v")
print("interior:", interior.to_text())
print("boundary, which vanishes with v:", [part.to_text() for part in boundary])

# Newton's method needs the derivative of the interior term along a correction w, with v held fixed.
(tangent,) = fh.frechet_derivative(interior, ["w", 0], dependent="u v")
residual, tangent = interior.to_numpy(), tangent.to_numpy()


def jets(**fields: skfem.DiscreteField) -> dict[str, np.ndarray]:
    return {name + by: f for name, u in fields.items() for by, f in zip(["", "_x", "_y"], [u, *u.grad], strict=True)}


def error(element: skfem.Element, refinements: int) -> float:
    """In the L2 norm, on the unit square with u = 0 on its edges."""
    basis = skfem.Basis(skfem.MeshTri().refined(refinements), element, intorder=6)
    x, y = basis.global_coordinates()
    f, u = load(x=x, y=y), basis.zeros()
    for _ in range(20):
        now = basis.interpolate(u)
        matrix = skfem.BilinearForm(lambda w, v, at: tangent(**jets(u=at.u, v=v, w=w))).assemble(basis, u=now)
        vector = skfem.LinearForm(lambda v, at: residual(f=f, **jets(u=at.u, v=v))).assemble(basis, u=now)
        u -= (step := skfem.solve(*skfem.condense(matrix, vector, D=basis.get_dofs())))
        if np.abs(step).max() < 1e-12:
            return float(np.sqrt(np.sum(basis.dx * (basis.interpolate(u) - exact.to_numpy()(x=x, y=y)) ** 2)))
    raise RuntimeError("Newton's method did not converge")


orders = {}
for degree, element in ((1, skfem.ElementTriP1()), (2, skfem.ElementTriP2())):
    errors = [error(element, refinements) for refinements in (2, 3, 4)]
    orders[degree] = np.log2(errors[-2] / errors[-1])
    print(f"degree {degree}: errors {', '.join(f'{e:.1e}' for e in errors)}; order {orders[degree]:.2f}")
