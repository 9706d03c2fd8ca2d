"""Run by test_symmetries.py in delierium's own Python. For each line, the number of an equation, it solves that."""

import sys

import sympy as sp
from delierium import lie_symmetries

x, t = sp.symbols("x t")
u = sp.Function("u")(x, t)
JETS = {"u": u, "u_t": u.diff(t), **{f"u_{'x' * n}": u.diff(x, n) for n in (1, 2, 3)}}

if __name__ == "__main__":
    equations = [sp.sympify(text, locals=JETS) for text in sys.argv[1:]]
    print("ready", flush=True)
    for line in sys.stdin:
        print(len(lie_symmetries(equations[int(line)], u, [x, t]).generators()), flush=True)
