"""What one could run instead. Each function prepares its input and returns the call to time."""

import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from itertools import permutations, product
from math import factorial, prod
from operator import add
from pathlib import Path
from typing import Any

import workloads
from workloads import Counts, Jet, Polynomial, jet_name, shifted


def multinomial(counts: Counts) -> int:
    return factorial(sum(counts)) // prod(map(factorial, counts))


def jets_in(f: Polynomial) -> list[Jet]:
    return sorted({jet for monomial in f for jet in monomial})


def up_to(counts: Counts) -> list[Counts]:
    return list(product(*(range(n + 1) for n in counts)))


class PlainJets:
    """Total derivatives on expressions of SymEngine or SymPy."""

    def __init__(self, lib: Any) -> None:
        self.lib = lib
        self.jet_of: dict[Any, Jet] = {}
        self.symbol = cache(self._new_symbol)

    def _new_symbol(self, variable: int, counts: Counts) -> Any:
        symbol = self.lib.Symbol(jet_name((variable, counts)))
        self.jet_of[symbol] = variable, counts
        return symbol

    def derivative(self, e: Any, axis: int) -> Any:
        terms = []
        for symbol in e.free_symbols:
            if symbol in self.jet_of:
                variable, counts = self.jet_of[symbol]
                terms.append(e.diff(symbol) * self.symbol(variable, shifted(counts, axis)))
            elif symbol.name == workloads.AXES[axis]:
                terms.append(e.diff(symbol))
        return self.lib.expand(self.lib.Add(*terms))

    def homotopy(self, f: Any, dimensions: int) -> list[Any]:
        """The paper's nested sums, with each repeated derivative found once."""
        lib = self.lib
        sums: list[list[Any]] = [[] for _ in range(dimensions)]
        for symbol in [symbol for symbol in f.free_symbols if symbol in self.jet_of]:
            variable, k = self.jet_of[symbol]
            derivatives = {(0,) * dimensions: f.diff(symbol)}
            for j in up_to(k)[1:-1]:
                axis = next(a for a, n in enumerate(j) if n)
                derivatives[j] = self.derivative(-derivatives[shifted(j, axis, -1)], axis)
            for axis in (axis for axis in range(dimensions) if k[axis]):
                for j in up_to(shifted(k, axis, -1)):
                    i = tuple(n - m for n, m in zip(shifted(k, axis, -1), j, strict=True))
                    weight = lib.Rational(multinomial(i) * multinomial(j), multinomial(k))
                    sums[axis].append(weight * self.symbol(variable, i) * derivatives[j])
        return [self._over_degree(lib.expand(lib.Add(*terms))) for terms in sums]

    def _over_degree(self, e: Any) -> Any:
        terms = [(m, c) for m, c in e.as_coefficients_dict().items() if c != 0]
        return self.lib.Add(
            *[c / sum(n for s, n in m.as_powers_dict().items() if s in self.jet_of) * m for m, c in terms]
        )


def formula(lib: Any, f: Any, jets: list[Jet]) -> Callable[[], list[Any]]:
    calculus = PlainJets(lib)
    for jet in jets:
        calculus.symbol(*jet)
    return lambda: calculus.homotopy(f, len(jets[0][1]))


def reachable_jets(f: Polynomial) -> list[Jet]:
    """Those that the homotopy integrands can hold: each factor, with fewer than all the derivatives of another."""
    pairs = {(monomial[i], monomial[j]) for monomial in f for i, j in permutations(range(len(monomial)), 2)}
    raised = {(v, tuple(map(add, k, i))) for (v, k), (_, top) in pairs for i in up_to(top)[:-1]}
    return sorted(raised.union((v, i) for v, k in jets_in(f) for i in up_to(k)))


def flint_sweep(f: Polynomial, dimensions: int) -> Callable[[], list[Any]]:
    """Our own recurrence on FLINT's polynomials, without the test of exactness."""
    import flint

    present, jets = jets_in(f), reachable_jets(f)
    index = {jet: i for i, jet in enumerate(jets)}
    context = flint.fmpq_mpoly_ctx.get(list(map(jet_name, jets)), "lex")
    generators = context.gens()
    tables: dict[int, dict[Counts, int]] = defaultdict(dict)
    for monomial, coefficient in f.items():
        powers = Counter(monomial)
        tables[len(monomial)][tuple(powers[jet] for jet in jets)] = coefficient
    homogeneous = {degree: context.from_dict(table) for degree, table in tables.items()}

    def merged(polys: list[Any]) -> Any:
        if len(polys) < 2:
            return polys[0] if polys else context.constant(0)
        return merged(polys[: len(polys) // 2]) + merged(polys[len(polys) // 2 :])

    def derivative(p: Any, axis: int) -> Any:
        used = [jets[i] for i, degree in enumerate(p.degrees()) if degree > 0]
        return merged([p.derivative(index[v, k]) * generators[index[v, shifted(k, axis)]] for v, k in used])

    def run() -> list[Any]:
        scaled = merged([p / degree for degree, p in homogeneous.items()])
        integrands: list[list[Any]] = [[] for _ in range(dimensions)]
        levels: dict[Jet, Any] = {}
        for v, k in sorted({(w, i) for w, top in present for i in up_to(top)}, key=lambda jet: -sum(jet[1])):
            higher = {a: levels[v, shifted(k, a)] for a in range(dimensions) if (v, shifted(k, a)) in levels}
            for axis, level in higher.items():
                integrands[axis].append(level * (multinomial(k) * generators[index[v, k]]))
            if any(k):
                steps = merged([derivative(level, axis) for axis, level in higher.items()])
                levels[v, k] = scaled.derivative(index[v, k]) / multinomial(k) - steps
        return list(map(merged, integrands))

    return run


def form_sweep(f: Polynomial, dimensions: int, folder: Path) -> list[Callable[[], str]]:
    """The recurrence in two-thread FORM: a run that only reads the input, the whole run, and one that also prints.

    The last returns the sum of the vector's entries, each times a0, a1 or a2.
    """
    counts = [f"k{axis}" for axis in range(dimensions)]
    plain, wild = ",".join(counts), ",".join(f"{k}?" for k in counts)
    order = "+".join(counts)

    def moved(axis: int, step: str) -> str:
        return ",".join(k + step * (a == axis) for a, k in enumerate(counts))

    def factorials(function: str) -> str:
        return "*".join(f"{function}({k})" for k in counts)

    terms = [f"{c:+}/{len(m)}*" + "*".join(f"jet({v},{str(list(k))[1:-1]})" for v, k in m) for m, c in f.items()]
    reading = ["#: WorkSpace 200M", "Off statistics;", "CFunction jet,level,step,along,pending;"]
    reading += [f"Symbol v,w,a,{plain};", "Local f =", *terms, ";", ".sort"]
    sweep = [f"id,all,jet(w?,{wild}) = level({order},w,{plain})*invfac_({order})*{factorials('fac_')};"]
    sweep += ["id level(0,?rest) = 0;", ".sort"]
    for height in range(max(sum(k) for _, k in jets_in(f)), 0, -1):
        steps = "+".join(f"thetap_({k})*step({axis},w,{moved(axis, '-1')})" for axis, k in enumerate(counts))
        onward = f"-pending(a)*level({height - 1},w,{plain})" * (height > 1)
        sweep += [f"if (match(level({height},?rest)));", f"id level({height},w?,{wild}) = {steps};"]
        sweep += [f"id step(a?,w?,{wild}) = along(a)*jet(w,{plain})*fac_({order})*{factorials('invfac_')}{onward};"]
        for axis in range(dimensions):
            sweep += [f"if (match(pending({axis})));", f"id pending({axis}) = 1;", "if (count(jet,1) == 0) discard;"]
            sweep += [f"id,all,jet(v?,{wild}) = jet(v,{moved(axis, '+1')});", "endif;"]
        sweep += ["endif;", ".sort"]

    def in_our_names(match: re.Match[str]) -> str:
        variable, *steps = map(int, match[1].split(","))
        return jet_name((variable, tuple(steps)))

    def program(name: str, lines: list[str]) -> Callable[[], str]:
        (folder / name).write_text("\n".join([*lines, ".end\n"]))
        command = [str(Path(sys.executable).with_name("form")), "-w2", "-q", name]

        def run() -> str:
            printed = re.sub(r"[\s\\]", "", subprocess.check_output(command, cwd=folder, text=True))
            return re.sub(r"along\((\d)\)", r"a\1", re.sub(r"jet\(([\d,]+)\)", in_our_names, printed))

        return run

    runs = {"reading": reading, "whole": reading + sweep, "printing": [*reading, *sweep, '#write "%E", f']}
    return [program(f"{name}.frm", lines) for name, lines in runs.items()]


def blad(f: Any) -> Callable[[], Any]:
    """The integration of the BLAD libraries, SymPy in and out."""
    import DifferentialAlgebra
    import sympy

    x = sympy.Symbol("x")
    ring = DifferentialAlgebra.DifferentialRing(derivations=[x], blocks=[list(DifferentialAlgebra.function("u,v,w"))])
    return lambda: ring.integrate(f, x, iterated=False)[1]


def kdv_search(rank: int, *, tuned: bool) -> list[tuple[Any, Any]]:
    """Densities and fluxes of KdV, on SymEngine and SymPy's DomainMatrix.

    Plain, it follows the paper: all terms of the rank are listed, divergences are removed with the Euler
    operator, and that is the sum of (-D)^k df/du_k. Tuned, it knows which terms remain, and nests that sum.
    """
    import symengine as se
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    calculus = PlainJets(se)
    u = [calculus.symbol(0, (order,)) for order in range(2 * rank + 4)]
    rates = [-u[0] * u[1] - u[3]]
    for _ in range(rank // 2):
        rates.append(calculus.derivative(rates[-1], 0))

    def rate_of(density: Any) -> Any:
        return se.expand(se.Add(*[density.diff(s) * rates[calculus.jet_of[s][1][0]] for s in density.free_symbols]))

    def repeated(e: Any, times: int) -> Any:
        for _ in range(times):
            e = calculus.derivative(-e, 0)
        return e

    def euler(e: Any) -> Any:
        orders = [calculus.jet_of[s][1][0] for s in e.free_symbols]
        if not tuned:
            return se.expand(se.Add(*[repeated(e.diff(u[order]), order) for order in orders]))
        total = se.Integer(0)
        for order in range(max(orders, default=0), -1, -1):
            total = se.expand(e.diff(u[order]) - calculus.derivative(total, 0))
        return total

    def euler_matrix(columns: list[Any]) -> Any:
        rows: dict[Any, dict[int, Any]] = defaultdict(dict)
        for column, e in enumerate(columns):
            for monomial, coefficient in euler(e).as_coefficients_dict().items():
                if coefficient != 0 and monomial != 0:
                    rows[monomial][column] = QQ(int(coefficient))
        return DomainMatrix(dict(enumerate(rows.values())), (len(rows), len(columns)), QQ)

    monomials = sorted(workloads.kdv_monomials(rank), key=lambda monomial: monomial[::-1])
    if tuned:
        monomials = [m for m in monomials if m[-1] == (0, (0,)) or m[-1:] == m[-2:-1]]
    candidates = [se.Mul(*(u[k[0]] for _, k in monomial)) for monomial in monomials]
    if not tuned:
        candidates = [candidates[column] for column in euler_matrix(candidates).rref()[1]]
    basis = euler_matrix(list(map(rate_of, candidates))).nullspace().to_Matrix()
    densities = [se.Add(*map(se.Mul, map(se.sympify, vector), candidates)) for vector in basis.tolist()]
    return [(density, calculus.homotopy(se.expand(-rate_of(density)), 1)[0]) for density in densities]
