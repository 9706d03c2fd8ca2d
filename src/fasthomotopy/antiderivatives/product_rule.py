"""The first route for non-polynomial terms: undo the product rule on the atoms as they were given.

Whoever differentiated F left its terms' derivatives in f, unless they cancelled or were rearranged. So
nothing is normalised here. The first candidates are those whose whole derivative lies in f, which takes
time linear in f. Only for what they leave come new factors such as logarithms, and a few rounds of other
candidates. Polynomial terms are ignored: they have faster kernels of their own.
"""

from .._kernels.calculus import derivative
from .._kernels.calculus.pool import Pool
from .._kernels.calculus.product_rule import Undoer
from .._kernels.jet.tidying import both_ways
from .._kernels.relations.rewriting import Rules
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, polynomial_part, rewrite
from ..algebra.linear.field import shorter_constants
from ..algebra.simplify.cheap_combination import with_derivatives
from ..algebra.zero.zero_test import vanishes
from ..errors import InputError
from ..jet.atoms import Bracket
from ..jet.powers import tidy, tidying_rules
from ..jet.rules import Rule, signed_atoms
from ..jet.space import Space
from ..work import SECOND, Budget
from .joint_denominators import joining_rules
from .new_factors import common_antecedents

# A term whose derivative has cancelled entirely is found a round later. More than a few rounds mean that the
# terms were rearranged, and need the normal form.
DIRECT_ROUNDS = 4
# Room for the candidates of each term, and for about one round more.
DIRECT_CANDIDATES_PER_TERM, DIRECT_SPARE_CANDIDATES = 12, 300
# The work spent on a shorter flux where there is a choice, for each entry of the matrix.
DIRECT_EFFORT = 30
# Nested functions have long derivatives, and then even a few rounds are dear.
SECOND_TRY_WORK, SECOND_TRY_WORK_PER_TERM = SECOND // 10, SECOND // 5000
# A longer flux is kept whatever it is, since shortening would not take it on.
LONGEST_DETOUR = 100
# More terms over one product of denominators have been put over it, so the first try would be wasted.
LONGEST_PLAIN_FRACTION = 40


def undone(f: Poly, *, patient: bool = True) -> tuple[list[Poly], Poly]:
    """F and f - Div F. If all went well, that is a polynomial. Only if `patient` is there more than the first try."""
    space = f.space
    target = polynomial_part(f)[1]
    opaque = space.opaque_in(target)
    _refuse_hidden_poles(space, opaque)
    is_long_fraction = len(target) > LONGEST_PLAIN_FRACTION and _has_multiple_pole(target)
    if is_long_fraction and _is_one_fraction(target, 2):
        return [space.number(0)] * space.dimensions, f
    joining, splitting = joining_rules(target)
    if joining:
        target = rewrite(target, joining)
    pool = _search(target, set(space.opaque_in(target) if joining else opaque), joining, 0)
    flux, left = pool.solution()[:-1], pool.unsolved()
    # Where most terms are in no candidate's derivative, the fractions were rearranged.
    if left and patient and not (is_long_fraction and 2 * pool.covered_rows() < len(target)):
        more = _second_try(left, space.opaque_in(target), joining, splitting)
        flux = [a + b for a, b in zip(flux, more, strict=True)]
    # Before tidying: a candidate may hold (u + v)*sqrt(u + v), whose derivative has no denominator.
    found = space.sum([derivative.total_derivative(part, axis) for axis, part in enumerate(flux)])
    if joining:
        *flux, found = (rewrite(part, splitting) for part in (*flux, found))
    return [shorter_constants(tidy(part)) for part in flux], f - tidy(found)


def _has_multiple_pole(f: Poly) -> bool:
    space = f.space
    return any(low < -1 and space.is_bracket(a) and space.varies(a) for a, (low, _) in f.exponent_ranges().items())


def _is_one_fraction(f: Poly, least_factors: int) -> bool:
    brackets = list(filter(f.space.is_bracket, f.space.opaque_in(f)))
    return len(brackets) >= least_factors and len(collect(f, brackets)) == 1


def _second_try(left: Poly, opaque: list[int], joining: list[Rule], splitting: list[Rule]) -> list[Poly]:
    space = left.space
    nothing = [space.number(0)] * space.dimensions
    # A sum over one denominator was rearranged, unless it is the derivative of a logarithm or the like.
    is_one_fraction = len(left) > 2 and _is_one_fraction(left, 1)
    if is_one_fraction and _has_multiple_pole(left):
        return nothing
    rounds = 0 if is_one_fraction else DIRECT_ROUNDS
    with Budget(SECOND_TRY_WORK + SECOND_TRY_WORK_PER_TERM * len(left)) as budget:
        pool = _search(left, common_antecedents(rewrite(left, splitting)).union(opaque), joining, rounds)
    if budget.ran_out:
        return nothing
    flux, unsolved = pool.solution()[:-1], pool.unsolved()
    # In several dimensions a long flux, such as (x*u_y*u**n, -x*u_x*u**n), may stand in for one that divides by n + 1.
    is_detour = space.dimensions > 1 and len(left) - len(unsolved) < sum(map(len, flux)) < LONGEST_DETOUR
    return nothing if is_detour else flux


def _refuse_hidden_poles(space: Space, atoms: list[int]) -> None:
    for atom in map(space.describe, filter(space.is_bracket, atoms)):
        if isinstance(atom, Bracket) and space.compounds_in(atom.body) and vanishes(atom.body):
            raise InputError("division by zero: a denominator vanishes identically")


def _search(target: Poly, atoms: set[int], joining: list[Rule], rounds: int) -> Pool:
    space = target.space
    own = {(atom, -1 if space.is_bracket(atom) else 1) for atom in atoms}
    powers = with_derivatives(space, signed_atoms(target) | own)
    tidying = tidying_rules(space, both_ways(space, powers))
    of_roots = [rule for rule in tidying if not space.is_bracket(rule[0][0][0])]
    rules = Rules(space, of_roots + joining + tidying[len(of_roots) :])
    undoer = Undoer(target, rules, Rules(space, of_roots + joining), powers, False)
    undoer.allow(atoms)
    pool = Pool(target, rules, True)
    pool.expand(undoer)
    pool.admit(inside_only=True)
    most = DIRECT_CANDIDATES_PER_TERM * len(target) + DIRECT_SPARE_CANDIDATES
    for turn in range(rounds + 1):
        if pool.solve(DIRECT_EFFORT) or turn == rounds or (turn and not pool.expand(undoer, most)):
            break
        pool.admit(turn + 1)
    return pool
