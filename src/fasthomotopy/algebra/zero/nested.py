"""The zero test of the nested form. The value modulo a prime settles most cases, and balls the rest.

docs/nested.md says how probable each verdict is.
"""

from collections.abc import Sequence

from ..._kernels.circuit.residues import EXPONENT_DEPTH, Residues
from ...circuit.graph import CALL, SUM, Circuit, OnlyExpanded
from ...jet.atoms import Call, magnitude
from ...jet.functions import SINGLE_VALUED
from ...jet.signs import assumed
from .series import SEARCH_WORK, Combination, Program
from .series_balls import SCALES, vanishes_at_real_points

# Points modulo a prime, where expressions may obey other identities on other branches.
BRANCH_POINTS = 48
# With more, balls are cheaper than showing them to be independent.
MOST_EXPONENTS = 200
_WITH_WALLS = {"Abs", "sign", "Max", "Min"}
_EXPONENTIAL = {"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
_PERIODIC = {"sin", "cos", "tan"}
_LOGARITHMIC = {"log", "atan", "atanh"}


def is_zero(circuit: Circuit, node: int, digits: int | None = None) -> bool:
    value = circuit.as_number(node)
    return all_vanish(circuit, [[(node, (), 1)]], digits) if value is None else not value


def plain_zeros(circuit: Circuit, nodes: Sequence[int]) -> list[bool]:
    """Which nodes are 0 by the identities that the prime knows. One point shows all others not to be."""
    values = Program(circuit, [[(node, (), 1)] for node in nodes]).residues().sample(SEARCH_WORK // 10)
    suspects = {
        node: Program(circuit, [[(node, (), 1)]]) for node, v in zip(nodes, values or (), strict=False) if not v
    }
    return [node in suspects and bool(_modulo_primes(suspects[node], suspects[node].residues(1))) for node in nodes]


def all_vanish(circuit: Circuit, combinations: Sequence[Combination], digits: int | None = None) -> bool:
    """`digits` are those of any floats. Raises OnlyExpanded if it cannot be decided."""
    program = Program(circuit, combinations)
    verdict = _modulo_primes(program, residues := program.residues())
    is_reducible = residues.is_reducible
    may_mislead = digits or is_reducible or residues.has_constant_roots
    if verdict or (verdict is False and not may_mislead and _is_faithful(circuit, program.nodes)):
        return verdict
    if (verdict := vanishes_at_real_points(program, digits)) is False:
        return False
    if verdict is None:
        raise OnlyExpanded("cannot tell whether a nested expression is zero: it is singular, or cancels too deeply")
    # With floats, no identity holds modulo a prime, so that says nothing of the other side of a wall.
    if not digits and (is_reducible or _has_walls(circuit, program.nodes) or _has_far_cuts(circuit, program.nodes)):
        raise OnlyExpanded("a nested expression is zero at every point tried, but may not be past a change of branch")
    return True


def _has_walls(circuit: Circuit, nodes: Sequence[int]) -> bool:
    return any(circuit.function_of(node).name in _WITH_WALLS for node in circuit.below(nodes, CALL))


def _has_far_cuts(circuit: Circuit, nodes: Sequence[int]) -> bool:
    """Whether a function may change its branch where no point was tried: with a period, or by a large coefficient."""
    calls = {node: circuit.function_of(node) for node in circuit.below(nodes, CALL)}
    branched = [node for node, head in calls.items() if head.orders is None and head.name not in (*SINGLE_VALUED, "I")]
    inside = circuit.below(branched)
    periodic = _EXPONENTIAL if any(head.name == "I" for head in calls.values()) else _PERIODIC
    scales = [magnitude(scale) for node in inside if circuit.kind(node) == SUM for _, scale in circuit.operands(node)]
    is_far = any(scale > SCALES[-1] or scale * SCALES[-1] < 1 for scale in scales)
    return is_far or any(calls[node].name in periodic for node in inside if node in calls)


def _modulo_primes(program: Program, residues: Residues) -> bool | None:
    """Whether every value is 0; None if there is no point."""
    done, wanted = 0, 1
    while done < wanted:
        values = residues.sample(SEARCH_WORK + 8 * len(program.tape))
        if values is None or any(values):
            return None if values is None else False
        if not done and (residues.is_reducible or _has_walls(program.circuit, program.nodes)):
            wanted = BRANCH_POINTS
        done += 1
    return True


def _is_faithful(circuit: Circuit, nodes: Sequence[int]) -> bool:
    """Whether the nodes obey no relation but those of the prime, so that a value other than 0 is a proof.

    By Risch's structure theorem, exponentials are algebraically independent if their exponents are linearly so, modulo
    constants. A single logarithm is transcendental if its argument is no constant.
    """
    space = circuit.space
    if any(space.is_compound(atom) and space.describe(atom) != Call("pi", ()) for atom in circuit.atoms(*nodes)):
        return False
    heads = {node: circuit.function_of(node) for node in circuit.below(nodes, CALL)}
    known = {node: head.name for node, head in heads.items() if head.orders is None and head.name != "I"}
    terms = {circuit.children(node)[0] for node in known}
    if _EXPONENTIAL.issuperset(known.values()):
        for _ in range(EXPONENT_DEPTH):
            terms = {term for node in terms for term, _ in circuit.terms(node)}
    elif len(known) > 1 or not _LOGARITHMIC.issuperset(known.values()):
        return False
    # These are constants, though they change from point to point: pi, the sign of I, and a function of numbers.
    if any(space.is_compound(atom) or "integer" in assumed(space, atom) for atom in circuit.atoms(*terms)):
        return False
    if not all(map(circuit.atoms, circuit.below(terms, CALL))):
        return False
    return not terms or (len(terms) <= MOST_EXPONENTS and _are_independent_modulo_constants(circuit, sorted(terms)))


def _are_independent_modulo_constants(circuit: Circuit, nodes: Sequence[int]) -> bool:
    import flint

    residues = Program(circuit, [[(node, (), 1)] for node in nodes]).residues()
    rows = [residues.sample(SEARCH_WORK // 100) for _ in range(len(nodes) + 1)]
    return all(rows) and flint.nmod_mat([[1, *row] for row in rows if row], residues.prime).rank() == len(rows)
