"""Systems u_xt = F, such as sine-Gordon's in light-cone coordinates: they give the rate of u_x, not of u."""

from .._kernels.terms.poly import Poly
from ..calculus.operators import variational_derivative
from ..errors import UnsuitableError
from ..jet.atoms import Jet
from ..jet.differentiate import Derivation, total_derivative
from .evolution import Evolution


class LightCone(Evolution):
    """Densities may hold u_x and its derivatives, but not u."""

    lowest_derivative = 1

    def _atom(self, name: str, order: int) -> int:
        (axis,) = self.space.signature.independent
        return self.space.jet_atom(name, {self.time: order, axis: order})

    def multipliers(self, density: Poly) -> list[Poly]:
        space = self.space
        images = {}
        for atom, name, _ in self._jets(density):
            forcing = self._forced[name] - self._values[self._atom(name, 1)]
            images[atom] = total_derivative(forcing, 0, space.order(atom) - 1)
        work = Derivation(space, images)(density)
        return [variational_derivative(work, space.family(Jet(source, ()))) for source in self.sources]


def evolution_or_light_cone(equations: list[Poly]) -> Evolution:
    try:
        return Evolution(equations)
    except UnsuitableError:
        space = equations[0].space
        steps = {jet[1] for leaf in space.leaves(*equations) if (jet := space.jet_parts(leaf)) and jet[1][-1]}
        if steps != {(1, 1)} or space.discrete_axes:
            raise
    return LightCone(equations)
