"""SymPy's integrator, in a child process: a time limit on that holds in any thread, and leaves no damage."""

import io
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from .._kernels.poly import Poly
from .._limits import seconds_allowed
from ..algebra.zero_test import is_zero
from ..errors import FastHomotopyError
from ..io.notation import Notation
from ..io.read import read
from ..io.writers.answers import write
from ..jet import stored
from ..jet.differentiate import partial
from ..jet.space import Signature, Space
from ..jet.substitute import Substitution, transplant

MOST_TERMS = 12
MOST_PIECES = 12


def antiderivatives(problems: Sequence[tuple[Poly, int]]) -> list[Poly | None]:
    """For each (f, leaf), an antiderivative that has been checked, or None."""
    results: list[Poly | None] = [None] * len(problems)
    small = sorted((len(f), i) for i, (f, _) in enumerate(problems) if len(f) <= MOST_TERMS)[:MOST_PIECES]
    if not small or not sys.executable or getattr(sys, "frozen", False):
        return results
    renamings = [_in_plain_symbols(*problems[i]) for _, i in small]
    output = io.BytesIO(_run_child([stored.dump(f) for f, _ in renamings]))
    with suppress(EOFError, pickle.UnpicklingError):
        for (_, i), (plain, back) in zip(small, renamings, strict=True):
            if (answer := pickle.load(output)) is not None:
                f, leaf = problems[i]
                with suppress(FastHomotopyError):
                    result = back(*stored.load(answer, plain.space))
                    results[i] = result if is_zero(partial(result, leaf) - f) else None
    return results


def _in_plain_symbols(f: Poly, variable: int) -> tuple[Poly, Substitution]:
    """f with the variable named x and the other leaves c0, c1, ...; and the way back."""
    space = f.space
    plain = Space(Signature(("x",), (), ("x",)))
    leaves = sorted(space.leaves(f) - {variable}, key=space.key)
    names = {variable: "x"} | {leaf: f"c{i}" for i, leaf in enumerate(leaves)}
    there = {leaf: plain.symbol(name) for leaf, name in names.items()}
    back = {image.items()[0][0][0][0]: space.atom(leaf) for leaf, image in there.items()}
    return Substitution(space, plain, there)(f), Substitution(plain, space, back)


def _run_child(jobs: list[Any]) -> bytes:
    command = [sys.executable, "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONSAFEPATH": "1"}
    try:
        return subprocess.run(
            command, input=pickle.dumps(jobs), capture_output=True, timeout=seconds_allowed(), env=environment
        ).stdout
    except subprocess.TimeoutExpired as late:
        return late.stdout or b""
    except OSError:
        return b""


def serve() -> None:
    """The child: answers each job as soon as it is done, so that a later time-out loses only the rest."""
    for job in pickle.load(sys.stdin.buffer):
        answer = None
        with suppress(Exception):
            answer = stored.dump(_integrated(*stored.load(job)))
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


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
