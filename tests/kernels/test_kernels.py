"""The kernels against plain formulas. `make sanitize` runs this file under ASan and UBSan."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest
import symengine as se
import workloads
from hypothesis import example, given, settings
from hypothesis import strategies as st
from reference import Jets

import fasthomotopy as fh
from fasthomotopy._kernels.linear.enumeration import block_monomials
from fasthomotopy.jet.space import Signature, Space

EDGES = [
    sign * (2**bits + step) for bits in (31, 62, 63, 64, 125, 126, 127, 128) for step in (-1, 0, 1) for sign in (1, -1)
]
integers = st.one_of(st.integers(-9, 9), st.sampled_from(EDGES), st.integers(-(2**400), 2**400))
fractions = st.builds(Fraction, integers, integers.filter(bool))
small = st.builds(Fraction, st.integers(-9, 9), st.integers(1, 4))


def rational(value):
    return se.Rational(value.numerator, value.denominator)


@st.composite
def polynomials(draw, axes, coefficients=small, extra=("a", "x")):
    jets = Jets(axes, "u v")
    counts = st.lists(st.integers(0, 4 - len(axes)), min_size=len(axes), max_size=len(axes))
    jet = st.builds(jets.symbol, st.sampled_from("uv"), counts)
    term = st.tuples(coefficients, st.lists(jet, min_size=1, max_size=3), st.sampled_from(["1", "1", *extra]))
    terms = draw(st.lists(term, max_size=4))
    return se.Add(*[se.Mul(rational(c), *factors, se.sympify(other)) for c, factors, other in terms])


@st.composite
def problems(draw, components=False, **options):
    axes = draw(st.sampled_from(["x", "xy", "xyz"]))
    parts = [draw(polynomials(axes, **options)) for _ in (axes if components else "x")]
    return Jets(axes, "u v"), parts


def call(function, f, jets):
    return function(f, jets.axes, dependent="u v")


@settings(max_examples=400)
@given(fractions, fractions, fractions)
@example(Fraction(-(2**63)), Fraction(-1), Fraction(1, 2**62))
@example(Fraction(2**125), Fraction(2**125), Fraction(-(2**126)))
def test_coefficient_arithmetic_is_exact(a, b, c):
    pa, pb, pc = map(fh.pack, (a, b, c))
    assert (pa * pb + pc).to_symengine() == rational(a * b + c)
    assert not len(pa * pb * pc - a * b * c)
    assert pickle.loads(pickle.dumps(pa + pb)).to_symengine() == rational(a + b)
    assert fh.pack(f"{a.numerator}*u/{a.denominator}").to_symengine() == rational(a) * se.Symbol("u")


@given(problems(coefficients=st.one_of(small, fractions), extra=("a", "x", "sin(u)", "1/v")))
def test_sweep_equals_the_nested_sums(problem):
    jets, (f,) = problem
    expected = [[jets.integrand(f, name, axis) for axis in range(len(jets.axes))] for name in "uv"]
    assert [list(map(se.expand, row)) for row in call(fh.homotopy_integrand, f, jets)] == expected
    assert list(map(se.expand, call(fh.euler_operator, f, jets))) == jets.euler(f)


@given(problems(components=True, coefficients=st.one_of(small, st.builds(Fraction, integers))))
def test_inverses_differentiate_back(problem):
    jets, flux = problem
    f = se.expand(jets.divergence(flux))
    assert call(fh.divergence, flux, jets) == f
    assert call(fh.euler_operator, f, jets) == (0, 0)
    for function in (fh.homotopy_operator, fh.invert_divergence):
        assert se.expand(jets.divergence(call(function, f, jets))) == f


@given(problems(components=True))
def test_homotopy_is_the_integrand_over_the_degree(problem):
    jets, flux = problem
    f = se.expand(jets.divergence(flux))
    for axis, part in enumerate(call(fh.homotopy_operator, f, jets)):
        scaled = se.Add(*[jet * part.diff(jet) for jet in jets.jets(part)])
        assert se.expand(scaled - jets.integrand(f, "u", axis) - jets.integrand(f, "v", axis)) == 0


@given(problems(components=True), st.data())
def test_remainder_is_a_normal_form(problem, data):
    jets, flux = problem
    f = data.draw(polynomials(jets.axes))
    found, remainder = call(fh.integrate_by_parts, f, jets)
    assert se.expand(jets.divergence(found) + remainder - f) == 0
    assert call(fh.integrate_by_parts, f + jets.divergence(flux), jets)[1] == remainder
    assert (remainder == 0) == (jets.euler(f) == [0, 0]) == call(fh.is_exact, f, jets)


@given(problems(components=True, extra=("a", "y", "cos(v)", "1/u")), st.data())
def test_remove_curl_keeps_the_divergence_and_adds_no_terms(problem, data):
    jets, flux = problem
    planted = sum(len(fh.pack(part)) for part in flux)
    if len(flux) > 1:
        potential = data.draw(polynomials(jets.axes))
        flux[0], flux[1] = flux[0] + jets.D(potential, 1), flux[1] - jets.D(potential, 0)
    found = call(fh.remove_curl, flux, jets)
    assert se.expand(jets.divergence(found) - jets.divergence(flux)) == 0
    assert sum(len(fh.pack(part)) for part in found) <= min(planted + 1, sum(len(fh.pack(part)) for part in flux))


@settings(max_examples=150)
@given(st.data(), st.sampled_from([("u", 70, 70), ("uv", 33, 6), ("uvw", 5, 20)]))
def test_one_dimension_around_the_size_of_a_word(data, shape):
    names, order, power = shape
    jets = Jets("x", "u v w")
    jet = st.builds(jets.symbol, st.sampled_from(names), st.tuples(st.integers(0, order)))
    factors = st.lists(st.builds(se.Pow, jet, st.integers(1, power)), min_size=1, max_size=3)
    terms = st.lists(st.tuples(fractions, factors, st.sampled_from(["1", "a", "b/a**3"])), min_size=1, max_size=4)
    integral = se.Add(*[se.Mul(rational(c), *own, se.sympify(k)) for c, own, k in data.draw(terms)])
    stray = data.draw(jet) ** 2 * se.Symbol("a")
    f = se.expand(jets.D(integral, 0) + stray)
    assert fh.integrate_by_parts(f, "x", dependent="u v w") == ((integral,), stray)


@given(st.lists(st.integers(0, 3), min_size=2, max_size=2), st.lists(st.integers(0, 2), min_size=1, max_size=2))
def test_blocks_list_each_monomial_once(degrees, counts):
    axes = ("x", "y")[: len(counts)]
    space = Space(Signature(axes, ("u", "v"), axes))
    steps = list(product(*(range(n + 1) for n in counts)))
    families = [family for family, degree in enumerate(degrees) for _ in range(degree)]
    choices = [a + b for a, b in product(*(combinations_with_replacement(steps, degree) for degree in degrees))]
    fitting = [choice for choice in choices if list(map(sum, zip(*choice, strict=True))) == counts]
    expected = [tuple(sorted(Counter(map(space.jet, families, choice)).items())) for choice in fitting]
    assert sorted(block_monomials(space, degrees, counts, 10**6)) == sorted(expected)
    assert len(block_monomials(space, degrees, counts, 2)) == min(2, len(expected))


@pytest.mark.parametrize("size", [2**61, 2**62 - 1, 2**63 - 1, 2**63, 2**126, 2**127 - 1])
def test_overflow_in_the_middle_of_a_sweep(size):
    jets = Jets("xy", "u v")
    unit = se.expand(jets.divergence(map(se.sympify, ["u_xy**2*v_yy*u", "u_xxy*v_x*u_y*u"])))
    found = fh.homotopy_operator(se.expand(size * unit))
    assert list(found) == [se.expand(size * part) for part in fh.homotopy_operator(unit)]


@pytest.mark.parametrize(
    "flux",
    [
        ["u**300*u_x**70"],
        ["u**100000*v"],
        [f"u**{2**40}*v"],
        [f"u_x*u**{2**127}"],
        [f"u_{'x' * 300}*v_{'x' * 150}"],
        [f"u_{'x' * 40}*v_{'y' * 35}", "u**12*v_x"],
        ["u_t*v", "u_x*u_z", "v_y**2*u", "u*v_xt"],
    ],
)
def test_large_exponents_orders_and_dimensions(flux):
    jets = Jets("xyzt"[: len(flux)], "u v")
    f = se.expand(jets.divergence(map(se.sympify, flux)))
    assert se.expand(jets.divergence(call(fh.homotopy_operator, f, jets)) - f) == 0
    found = call(fh.invert_divergence, f, jets)
    assert se.expand(jets.divergence(found) - f) == 0
    assert sum(len(part.args) if part.is_Add else part != 0 for part in found) <= len(flux)


def test_ten_independent_variables_and_many_dependent_ones():
    axes, names = "abcdefghij", [f"q{i}" for i in range(300)]
    jets = Jets(axes, " ".join(names))
    flux = [
        se.Add(*[se.Symbol(f"{names[30 * a + i]}_{axes[a - 1]}") * se.Symbol(names[i]) for i in range(30)])
        for a in range(10)
    ]
    f = se.expand(jets.divergence(flux))
    assert se.expand(jets.divergence(fh.homotopy_operator(f, list(axes))) - f) == 0


@pytest.mark.parametrize(("name", "size"), [("kdv", 30), ("sparse1d", 3000), ("sparse2d", 400), ("sparse3d", 400)])
def test_answers_do_not_depend_on_the_threads(name, size):
    flux = workloads.planted_flux(name, size)
    text = workloads.as_text(workloads.divergence(flux))
    answers = []
    for threads in (1, 3):
        fh.set_threads(threads)
        f = fh.pack(text)
        answers.append([*fh.invert_divergence(f), *fh.homotopy_operator(f)])
        assert fh.divergence(answers[-1][: len(flux)]) == f == fh.divergence(answers[-1][len(flux) :])
    assert answers[0] == answers[1]
    assert list(map(repr, answers[0])) == list(map(repr, answers[1]))
    assert sum(map(len, answers[0][: len(flux)])) <= 1.05 * sum(map(len, flux))


@pytest.mark.parametrize("degree", range(1, 13))
def test_the_sweep_has_code_for_each_degree(degree):
    jets = Jets("xy", "u v")
    u, v, u_x, v_y, a = se.symbols("u v u_x v_y a")
    mixed = [u_x, v, u, v_y] * 3
    f = se.expand(jets.D(a * se.Mul(*mixed[:degree]) / 7, 0) + jets.D(se.Mul(*mixed[-degree:]), 1))
    vector = fh.homotopy_operator(f, "x y", dependent="u v")
    assert se.expand(jets.D(vector[0], 0) + jets.D(vector[1], 1) - f) == 0


def test_one_zero_euler_operator_settles_only_terms_that_hold_its_variable():
    assert fh.euler_operator("u*v_x + u_x*v + w_x^2", "x") == (0, 0, -2 * se.Symbol("w_xx"))
    assert fh.euler_operator("u_x*v", "x") == (-se.Symbol("v_x"), se.Symbol("u_x"))


def test_shards_of_one_dimension_may_differ_in_their_atoms():
    plain = " + ".join(
        map("*".join, combinations_with_replacement([f"{u}_{n}x" for u in "uvw" for n in range(1, 7)], 4))
    )
    flux = fh.pack(f"{plain} + a*u*v_x + b*u^2/a + x*u*w + u^70*w + q*q_x", "x", dependent="u v w q")
    assert fh.integrate(fh.total_derivative(flux, "x")) == flux
