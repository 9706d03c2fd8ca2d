"""SymPy's integrator, the last resort for a closed form, in a child process that any thread can stop.

The child counts its own function calls and gives an integrand up at a fixed number, so the outcome does
not depend on the machine's load. `limits.seconds` is only the last guard.
"""

import io
import os
import pickle
import random
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from types import FrameType
from typing import Any

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import vanishes
from ...errors import FastHomotopyError, warn
from ...io.notation import Notation
from ...io.read import read
from ...io.writers.answers import write
from ...jet import stored
from ...jet.atoms import Arbitrary, Power, Quadrature
from ...jet.differentiate import partial
from ...jet.substitute import transplant
from ...work import SECOND, spend
from .child_process import run_child
from .dependence import HIGHEST_JOINED_POWER, functions_of, highest_power
from .line import on_a_line

# SymPy's time grows steeply with the length of an integrand, and its chances fall.
MOST_TERMS_FOR_SYMPY = 12
# Its successes with Bessel and Fresnel functions take under a million calls, and its failures may take any number.
CALLS_PER_INTEGRAND = 1_200_000
CALLS_PER_CHILD = 2 * CALLS_PER_INTEGRAND
# Charged to any enclosing budget, so that a search with little left starts no process.
CHILD_WORK = 2 * SECOND
ORPHAN_CHECK_SECONDS = 0.1


def antiderivatives(integrands: Sequence[Poly], leaf: int) -> list[Poly | None]:
    """For each, an antiderivative in the leaf that has been checked, or None."""
    asked = sorted({f for f in integrands if _is_promising(f, leaf)}, key=lambda f: (len(f), hash(f)))
    found: dict[Poly, Poly] = {}
    if asked:
        spend(CHILD_WORK)
        renamings = [on_a_line(f, leaf) for f in asked]
        answers = _ask_child([stored.dump(plain) for plain, _ in renamings])
        for f, (plain, back), answer in zip(asked, renamings, answers, strict=False):
            with suppress(FastHomotopyError):
                if answer and vanishes(partial(result := back(*stored.load(answer, plain.space)), leaf) - f):
                    found[f] = result
    return [found.get(f) for f in integrands]


def _is_promising(f: Poly, leaf: int) -> bool:
    """SymPy knows nothing of unknown functions, and gives the integrals of mere powers as hypergeometric series."""
    space = f.space
    functions = [space.describe(atom) for atom in space.all_atoms(f) if leaf in space.leaves_of(atom)]
    is_large = len(f) > MOST_TERMS_FOR_SYMPY or highest_power(f) > HIGHEST_JOINED_POWER
    if is_large or any(isinstance(atom, Arbitrary | Quadrature) for atom in functions):
        return False
    return not all(
        isinstance(atom, Power) and not functions_of(atom.base, leaf) and leaf not in space.leaves(atom.exponent)
        for atom in map(space.describe, functions_of(f, leaf))
    )


def _ask_child(jobs: list[Any]) -> list[Any]:
    """The answers that came, in order. Warns if any are missing."""
    cause = "no interpreter is available"
    output = b""
    if sys.executable and not getattr(sys, "frozen", False):
        output, cause = run_child(f"from {__name__} import serve; serve()", pickle.dumps((os.getpid(), jobs)))
    answers: list[Any] = []
    stream = io.BytesIO(output)
    with suppress(EOFError, pickle.UnpicklingError, ValueError):
        while len(answers) < len(jobs):
            answers.append(pickle.load(stream))
    if len(answers) < len(jobs):
        warn(f"SymPy's integrator did not run to its end, so an integral may be left unevaluated: {cause}")
    return answers


class _OutOfCalls(BaseException):
    """No Exception, which SymPy would catch."""


def serve() -> None:
    """The child: answers each job as soon as it is done, so that a later failure loses only the rest."""
    parent, jobs = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_without, args=(parent,), daemon=True).start()
    import sympy.core.random

    random.seed(0)
    sympy.core.random.seed(0)
    calls = ceiling = 0

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        calls += 1
        if calls > ceiling:
            raise _OutOfCalls

    for job in jobs:
        answer, ceiling = None, min(calls + CALLS_PER_INTEGRAND, CALLS_PER_CHILD)
        with suppress(Exception, _OutOfCalls):
            sys.settrace(count)
            answer = stored.dump(_integrated(*stored.load(job)))
        sys.settrace(None)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _exit_without(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(ORPHAN_CHECK_SECONDS)
    os._exit(1)


def _integrated(f: Poly) -> Poly:
    import sympy

    x = sympy.Symbol("x")
    (integrand,) = write([f], Notation("sympy"))
    result = sympy.integrate(integrand, x, conds="none")
    if result.has(sympy.Integral):
        raise NotImplementedError
    # The case for generic parameters comes first.
    result = result.replace(sympy.Piecewise, lambda *cases: cases[0][0])
    result = sympy.gammasimp(result) if result.has(sympy.gamma) else result
    ([answer],), _ = read([result], [x], [])
    return transplant(answer, f.space)
