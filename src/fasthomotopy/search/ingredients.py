"""What the equations themselves suggest that their multipliers are made of."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from .._kernels.terms.poly import Poly
from ..jet.atoms import Arbitrary, Bracket, Call, Monomial, Power, times
from ..jet.construct import call
from ..jet.differentiate import partial, total_derivative
from ..jet.functions import PARTNERS
from ..jet.monomials import explicit_monomials
from ..jet.powers import bracket_bodies, cleared, factored, leading_sign
from ..jet.ring import content
from ..systems.ranking import jet_parts, jets_in
from ..systems.solved_form import SolvedForm
from .members import varying_monomials
from .suggested import derivative_terms, varying_parts
from .terms import TIER_LIMITS, Terms, Tier

# An energy's multiplier is made of the equations' own terms, and a virial's of those times t**2.
OWN_TERM_EXPLICIT_DEGREE = 2
# Those of the equations as given come first; solving can add hundreds more.
MOST_OWN_TERMS = 60
# A factor with more terms than this is no building block of a law that people would write down.
LONGEST_DIVISOR = 8


class Ingredients:
    def __init__(self, solved: SolvedForm) -> None:
        self.solved, self.space, self.equations = solved, solved.space, solved.equations
        jets = [jet for jet in solved.jets(len(TIER_LIMITS) - 1) if self._is_free(jet)]
        self.fields = [jet for jet in jets if not self.space.order(jet)]
        self.derivatives = [jet for jet in jets if self.space.order(jet)]
        self.variables: list[Monomial] = [((atom, 1),) for atom in (*self.fields, *solved.axes)]
        self.leaves = self.space.leaves(*self.equations)

    def _is_free(self, jet: int) -> bool:
        """Parametric; or bound only by a constraint, whose jets the vorticity of an incompressible flow needs."""
        if self.solved.is_parametric(jet):
            return True
        counts, leader = jet_parts(self.space, jet)[1], self.solved.leader_of(jet)
        axis = self.solved.ranking.axis
        return len(self.equations) > 1 and not counts[axis] and leader in self.space.leaves(*self.equations)

    def terms(self, factors: Iterable[Monomial] = (), prefactors: Iterable[Monomial] = ((),)) -> Terms:
        return Terms(self.space, [*self.variables, *factors], self.derivatives, list(dict.fromkeys(prefactors)))

    def is_usable(self, monomial: Monomial) -> bool:
        return all(map(self._is_free, jets_in(self.space.term(monomial))))

    @cached_property
    def own_terms(self) -> dict[Monomial, Tier]:
        """The terms of the equations, also with one derivative less, times explicit variables."""
        space = self.space
        own = [m for f in (*self.equations, *self.solved.rules.values()) for m in varying_monomials(f)]
        own += [
            times(m, ((atom, -1), (below, 1)))
            for m in own
            for atom, e in m
            if e > 0
            for _, below in space.lowered(atom)
        ]
        found = {}
        for monomial in islice(filter(self.is_usable, dict.fromkeys(own)), MOST_OWN_TERMS):
            derivatives = sum(space.order(atom) * exponent for atom, exponent in monomial if exponent > 0)
            degree = sum(1 if space.is_compound(atom) else abs(exponent) for atom, exponent in monomial)
            for explicit in explicit_monomials(self.solved.axes, OWN_TERM_EXPLICIT_DEGREE):
                found[times(monomial, explicit)] = derivatives, degree + sum(exponent for _, exponent in explicit)
        return found

    @cached_property
    def functions(self) -> list[Monomial]:
        """The non-polynomial factors of the equations, with what their integrals and derivatives hold."""
        space = self.space
        found: list[Monomial] = []
        for f in (*self.equations, *self.solved.rules.values()):
            for atom, (lowest, highest) in sorted(f.exponent_ranges().items(), key=lambda item: space.key(item[0])):
                if space.varies(atom):
                    found += [((atom, -1),)] * (lowest < 0)
                    # A density's slope divides the equation in which it stands, as log(u) + 1 does for u*log(u).
                    inside = space.opaque_in(bracket_bodies(space, [atom]).get(atom, space.number(0)))
                    for own in [atom] if highest > 0 and space.is_compound(atom) else sorted(inside, key=space.key):
                        found += self._relatives(own)
        return list(filter(self.is_usable, dict.fromkeys(found)))

    def _relatives(self, number: int) -> Iterator[Monomial]:
        space = self.space
        yield ((number, 1),)
        match space.describe(number):
            case Call(name, (z,)) if name in PARTNERS:
                yield from varying_parts(call(PARTNERS[name], z))
            case Call("exp"):
                yield ((number, -1),)
            case Arbitrary(name, arguments, orders):
                lower = [tuple(n - (i == slot) for i, n in enumerate(orders)) for slot, n in enumerate(orders) if n]
                yield from (((space.intern(Arbitrary(name, arguments, own)), 1),) for own in lower)
            case Call():
                for leaf in sorted(filter(space.varies, space.leaves_of(number)), key=space.key):
                    yield from derivative_terms(space.atom(number), leaf)

    @cached_property
    def momenta(self) -> list[Poly]:
        """What each equation gives the rate of, such as u - u_xx, where that is linear in the jets."""
        space, axis = self.space, self.solved.ranking.axis
        found = []
        for equation in self.equations:
            rates = {jet: below for jet in jets_in(equation) for a, below in space.lowered(jet) if a == axis}
            parts = [(partial(equation, jet), below) for jet, below in rates.items()]
            momentum = space.sum(
                c * space.atom(below) for c, below in parts if not any(map(space.varies, space.leaves(c)))
            )
            found += [momentum.scaled(leading_sign(momentum) / content(momentum))] if momentum else []
        return found

    @cached_property
    def divisors(self) -> list[Poly]:
        """The irreducible expressions whose powers may be factors of a multiplier, the likeliest first."""
        space = self.space
        sources = [space.term(times((), cleared(f)[1], -1)) for f in self.equations]
        sources += [
            atom.base for atom in map(space.describe, space.all_atoms(*self.equations)) if isinstance(atom, Power)
        ]
        sources += [*map(space.atom, self.fields), *(space.atom(a) for a in self.solved.axes if a in self.leaves)]
        sources += self.momenta
        # Where a single quantity is carried along a line, its slope is a density too, as powers of it may be.
        if len(self.equations) == 1 and len(self.solved.axes) == 2:
            across = self.solved.axes[1 - self.solved.axes.index(self.solved.ranking.axis)]
            sources += [total_derivative(f, across) for f in self.momenta if len(f) == 1]
        found: dict[Poly, None] = {}
        for source in filter(None, sources):
            for number, _ in factored(cleared(source)[0])[1]:
                atom = space.describe(number)
                factor = atom.body if isinstance(atom, Bracket) else space.atom(number)
                is_power = isinstance(atom, Power) or (isinstance(atom, Call) and atom.name in ("exp", "sign"))
                if (
                    space.varies(number)
                    and not is_power
                    and len(factor) <= LONGEST_DIVISOR
                    and self.is_usable(((number, 1),))
                ):
                    found[factor] = None
        return list(found)
