"""The first variation, in either form: the derivative of L along Q is E(L) · Q + Div P.

P holds the momenta of Ostrogradsky, in the symmetric form of Weyl: a mixed derivative comes off along each of its
axes in proportion to its count there, so that no axis is favoured. Along Q = u, it is the integrand of Poole and
Hereman's homotopy operator.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from .._kernels.circuit.sweeps import gradient as reverse_sweep
from ..calculus.forms import ExpandedForm, Form, NestedForm, Value, form_of
from ..calculus.operators import listed_families
from ..calculus.standard_monomials import Counts
from ..circuit.graph import CALL
from ..circuit.nested import Nested
from ..jet.construct import arbitrary

# Groups of axes, whose derivatives come off in this order.
Priority = Sequence[Sequence[int]]
# Below this order, even the derivatives of sin(u) have under ten thousand terms.
HIGH_ORDER = 32


def gradient(f: Value, *, shallow: bool = False) -> dict[int, dict[Counts, Value]]:
    """The partial derivatives, by the family of the jet and then by its counts."""
    found: dict[int, dict[Counts, Value]] = defaultdict(dict)
    for leaf, slope in form_of(f).gradient(f, shallow=shallow).items():
        family, counts = f.space.jet_parts(leaf) or (0, ())
        found[family][tuple(counts)] = slope
    return found


def stepped(counts: Counts, axis: int, step: int) -> Counts:
    return (*counts[:axis], counts[axis] + step, *counts[axis + 1 :])


def by_parts(
    form: Form[Value], operator: Mapping[Counts, Value], priority: Priority = ()
) -> tuple[Value, list[dict[Counts, Value]]]:
    """E and the operators P, where operator(Q) = E Q + Div P(Q).

    An operator has a coefficient for each derivative and shift. Axes without a priority come off last, and together.
    """
    space = form.space
    pending = {counts: [coefficient] for counts, coefficient in operator.items()}
    momenta: list[dict[Counts, list[Value]]] = [defaultdict(list) for _ in range(space.dimensions)]
    groups = [*priority, range(space.dimensions)]
    for order in range(max((sum(map(abs, counts)) for counts in operator), default=0), 0, -1):
        for counts in [counts for counts in pending if sum(map(abs, counts)) == order]:
            whole = form.sum(pending.pop(counts))
            axes = next(filter(None, ([axis for axis in group if counts[axis]] for group in groups)))
            for axis in axes:
                share = Fraction(abs(counts[axis]), sum(abs(counts[a]) for a in axes)) if len(axes) > 1 else 1
                part = whole.scaled(share) if share != 1 else whole
                step = 1 if counts[axis] < 0 else -1
                nearer = stepped(counts, axis, step)
                if axis not in space.discrete_axes:
                    moved = -form.derivative(part, axis)
                    momenta[axis][nearer].append(part)
                else:
                    moved = form.shift(part, {space.signature.independent[axis]: step})
                    momenta[axis][counts if step > 0 else nearer].append(-part if step > 0 else moved)
                pending.setdefault(nearer, []).append(moved)
    euler = form.sum(pending.get((0,) * space.dimensions, ()))
    return euler, [{counts: form.sum(parts) for counts, parts in along.items()} for along in momenta]


def adjoint_of_one(form: Form[Value], operator: Mapping[Counts, Value]) -> Value:
    """E alone, by Horner's rule: each coefficient is differentiated along one axis at a time."""
    return by_parts(form, operator, [[axis] for axis in range(form.space.dimensions)])[0]


def prolongation(direction: Value) -> Callable[[Counts], Value]:
    """Gives the derivatives and shifts of an expression, and makes each once."""
    form, space = form_of(direction), direction.space
    known = {(0,) * space.dimensions: direction}

    def at(counts: Counts) -> Value:
        path = []
        for axis, count in enumerate(counts):
            if len(known) < HIGH_ORDER < count and isinstance(form, ExpandedForm) and axis not in space.discrete_axes:
                # Told the whole order at once, the kernel foresees an answer that is too large.
                form.derivative(direction, axis, count)
        while counts not in known:
            axis = next(a for a, count in enumerate(counts) if count)
            step = counts[axis] if axis in space.discrete_axes else 1
            path.append((counts, axis, step))
            counts = stepped(counts, axis, -step)
        value = known[counts]
        for counts, axis, step in reversed(path):
            is_shift = axis in space.discrete_axes
            value = (
                form.shift(value, {space.signature.independent[axis]: step})
                if is_shift
                else form.derivative(value, axis)
            )
            known[counts] = value
        return value

    return at


def first_variation(
    L: Value, directions: Mapping[int, Value], priority: Priority = (), *, shallow: bool = False
) -> tuple[Value, list[Value], list[Value]]:
    """The derivative of L along a direction for each family, the Euler operator for those families, and P."""
    form, slopes = form_of(L), gradient(L, shallow=shallow)
    change, equations = [], []
    boundary: list[list[Value]] = [[] for _ in range(L.space.dimensions)]
    for family, direction in directions.items():
        at = prolongation(direction)
        euler, momenta = by_parts(form, slopes[family], priority)
        equations.append(euler)
        change += [form.product(slope, at(counts)) for counts, slope in slopes[family].items()]
        for parts, along in zip(boundary, momenta, strict=True):
            parts += [form.product(momentum, at(counts)) for counts, momentum in along.items()]
    return form.sum(change), equations, list(map(form.sum, boundary))


def euler_operator(L: Nested) -> list[Nested]:
    """One entry for each listed family. The expanded form has kernels for this."""
    form, space, slopes = NestedForm(L.circuit), L.space, gradient(L)
    entries = [adjoint_of_one(form, slopes[family]) for family in listed_families(space)]
    for index, name in enumerate(space.signature.dependent):
        if not space.signature.varies_along_all(name):
            entries[index] = _by_function_of_fewer_variables(L, name)
    return form.without_zeros(entries)


def _by_function_of_fewer_variables(L: Nested, name: str) -> Nested:
    """Such a dependent variable, as a(x) is beside u(x, y), is held as an arbitrary function."""
    circuit, space = L.circuit, L.space
    axes = space.signature.arguments[name]
    own = circuit.children(circuit.lifted(arbitrary(name, list(map(space.symbol, axes)))))
    calls = [
        n for n in circuit.below([L.node], CALL) if circuit.function_of(n).name == name and circuit.children(n) == own
    ]
    terms = []
    for call, slope in reverse_sweep(circuit, L.node, calls).items():
        orders = circuit.function_of(call).orders or ()
        for axis in [axis for axis, order in zip(axes, orders, strict=True) for _ in range(order)]:
            slope = circuit.derivative(slope, axis)
        terms.append((slope, (-1) ** sum(orders)))
    return Nested(circuit, circuit.sum(terms))


def homotopy_integrands(f: Nested) -> list[list[Nested]]:
    """By family, then by direction. The expanded form has kernels for this too."""
    form, space = NestedForm(f.circuit), f.space
    continuous = [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]
    priority = [continuous, *([axis] for axis in space.discrete_axes)]
    slopes, rows = gradient(f), []
    for family in listed_families(space):
        momenta = by_parts(form, slopes[family], priority)[1]
        jets = [[form.lifted(space.atom(space.jet(family, counts))) for counts in along] for along in momenta]
        rows.append([form.dot(own, along.values()) for own, along in zip(jets, momenta, strict=True)])
    return rows
