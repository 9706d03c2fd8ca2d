"""Random problems with random names, and printers that write them as papers and other systems do."""

import random
import re
from typing import NamedTuple

import sympy as sp

AXES = ["x", "x", "t", "t", "y", "z", "r", "s", "tau", "xi", "zeta", "theta", "x_1", "x_2"]
FUNCTIONS = ["u", "u", "v", "w", "y", "x", "z", "q", "p", "h", "T", "rho", "phi", "varphi", "eta", "u_1", "u_2", "q_1"]
PARAMETERS = [
    "a",
    "b",
    "c",
    "k",
    "m",
    "g",
    "N",
    "S",
    "alpha",
    "beta",
    "gamma",
    "nu",
    "lambda",
    "c_1",
    "k_B",
    "r",
    "eta",
]
UNICODE = {"tau": "τ", "xi": "ξ", "zeta": "ζ", "theta": "θ", "rho": "ρ", "phi": "ϕ", "varphi": "φ", "eta": "η"}
UNICODE |= {"alpha": "α", "beta": "β", "gamma": "γ", "nu": "ν", "lambda": "λ"}


class Factor(NamedTuple):
    name: str
    # The variables of the derivative, for a function; None for a parameter or an independent variable.
    steps: tuple[str, ...] | None
    power: int = 1
    inside: str = ""


class Problem:
    """A sum of products, in which every function and every variable occurs in a derivative."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.axes = list(dict.fromkeys(rng.sample(AXES, rng.choice([1, 1, 2]))))
        free = [name for name in FUNCTIONS if name not in [axis.partition("_")[0] for axis in self.axes]]
        self.functions = list(dict.fromkeys(rng.sample(free, rng.choice([1, 2]))))
        if "varphi" in self.functions:
            self.functions = list(dict.fromkeys([*self.functions, "phi"]))
        parameters = rng.sample([p for p in PARAMETERS if p not in self.axes + self.functions], 2)

        def jet(name, *steps):
            steps = sorted([*steps, *rng.choices(self.axes, k=rng.choice([0, 0, 1]))], key=self.axes.index)
            return Factor(name, tuple(steps), rng.choice([1, 1, 2]), rng.choice(["", "", "", "", "sin", "exp"]))

        self.terms = []
        for name, axis in [(name, axis) for name in self.functions for axis in self.axes]:
            plain = [Factor(p, None) for p in rng.sample(parameters + self.axes, rng.choice([0, 1, 1, 2]))]
            others = [jet(rng.choice(self.functions)) for _ in range(rng.choice([0, 1]))]
            self.terms.append((rng.choice([1, 1, 2, 3]), [*plain, *others, jet(name, axis)]))

    def expression(self):
        """In applied functions, so that it also says what every name is."""
        axes = sp.symbols(self.axes)

        def value(factor):
            e = sp.Symbol(factor.name) if factor.steps is None else sp.Function(factor.name)(*axes)
            e = e.diff(*map(sp.Symbol, factor.steps)) if factor.steps else e
            return (getattr(sp, factor.inside)(e) if factor.inside else e) ** factor.power

        return sp.Add(*[c * sp.Mul(*map(value, factors)) for c, factors in self.terms])


class Plain:
    times, raised = "*", "^"

    def __init__(self, problem):
        self.axes = problem.axes
        self.text = " + ".join(
            self.times.join([str(c)] * (c > 1) + list(map(self.factor, factors))) for c, factors in problem.terms
        )

    def factor(self, factor):
        text = self.name(factor.name) if factor.steps is None else self.jet(self.name(factor.name), factor.steps)
        text = self.call(factor.inside, text) if factor.inside else text
        return text if factor.power == 1 else self.power(text, factor.power)

    def name(self, name):
        return name

    def variables(self, names, joint=", "):
        return joint.join(map(self.name, names))

    def counted(self, steps):
        return [(self.name(axis), steps.count(axis)) for axis in dict.fromkeys(steps)]

    def jet(self, name, steps):
        return f"{name}_{self.variables(steps, '')}" if steps else name

    def call(self, function, argument):
        return f"{function}({argument})"

    def power(self, base, exponent):
        return f"({base}){self.raised}{exponent}" if "/" in base else f"{base}{self.raised}{exponent}"


class Counts(Plain):
    times = " "

    def jet(self, name, steps):
        return name + "_" * bool(steps) + "".join(f"{n if n > 1 else ''}{x}" for x, n in self.counted(steps))


class RunTogether(Plain):
    """Plain letters may spell another name, as a and sin do, so those pairs stay apart."""

    times = ""

    def __init__(self, problem):
        super().__init__(problem)
        self.text = re.sub(r"(?<=a)(?=sin)|(?<=[mn])(?=u)", " ", self.text)

    def name(self, name):
        return UNICODE.get(name, name)

    def power(self, base, exponent):
        return f"{base}^{exponent} "


class Latex(Plain):
    times = " "

    def name(self, name):
        return f"\\{name} " if name in UNICODE else name

    def jet(self, name, steps):
        stem, _, index = name.partition("_")
        # Without the comma, u_{2x} is the second derivative of u.
        index += "," * (index == "2")
        return f"{stem.strip()}_{{{index}{self.variables(steps, '')}}}" if steps else name

    def call(self, function, argument):
        return f"e^{{{argument}}}" if function == "exp" else rf"\{function}\left({argument}\right)"

    def power(self, base, exponent):
        return f"{{{base}}}^{exponent}" if base[0] == "e" or "partial" in base else f"{base}^{{{exponent}}}"


class TightLatex(Latex):
    times = ""


class DotsAndPrimes(TightLatex):
    def jet(self, name, steps):
        stem, underscore, index = name.partition("_")
        if steps and set(steps) == {"t"}:
            return rf"\{'d' * len(steps)}ot{{{stem}}}{underscore}{index}"
        return name.strip() + "'" * len(steps) if steps and self.axes == ["x"] else super().jet(name, steps)


class Fractions(Latex):
    def jet(self, name, steps):
        d = "d" if len(self.axes) == 1 else r"\partial "
        below = "".join(f"{d}{x}" + f"^{n}" * (n > 1) for x, n in self.counted(steps))
        return rf"\frac{{{d}{f'^{len(steps)} ' * (len(steps) > 1)}{name}}}{{{below}}}" if steps else name


class Leibniz(Plain):
    def jet(self, name, steps):
        below = " ".join(f"d{x}" + f"^{n}" * (n > 1) for x, n in self.counted(steps))
        return f"d{f'^{len(steps)}' * (len(steps) > 1)}{name}/{below}" if steps else name


class Unicode(Plain):
    times = "·"

    def name(self, name):
        return UNICODE.get(name, name).replace("_1", "₁").replace("_2", "₂")

    def jet(self, name, steps):
        return "".join(f"∂_{{{self.name(x)}}}" for x in steps) + name

    def power(self, base, exponent):
        return f"({base})²"


class SymPy(Plain):
    raised = "**"

    def jet(self, name, steps):
        applied = f"{name}({self.variables(self.axes)})"
        return self.derivative(applied, steps) if steps else applied

    def derivative(self, applied, steps):
        return f"Derivative({applied}, {', '.join(f'({x}, {n})' for x, n in self.counted(steps))})"


class Maple(SymPy):
    raised = "^"

    def derivative(self, applied, steps):
        return f"diff({applied}, {', '.join(f'{x}${n}' for x, n in self.counted(steps))})"


class MapleOperator(Maple):
    first = 1

    def derivative(self, applied, steps):
        name, _, arguments = applied.partition("(")
        return f"D[{', '.join(str(self.axes.index(x) + self.first) for x in steps)}]({name})({arguments}"


class Sage(MapleOperator):
    first = 0


class Reduce(Plain):
    command = "df"

    def jet(self, name, steps):
        return f"{self.command}({name},{','.join(f'{x},{n}' for x, n in self.counted(steps))})" if steps else name


class Maxima(Reduce):
    command = "'diff"


class Mathematica(Plain):
    times = " "

    def name(self, name):
        if "_" in name:
            return f"Subscript[{name.replace('_', ', ')}]"
        return f"\\[{name.title().replace('Varp', 'CurlyP')}]" if name in UNICODE else name

    def jet(self, name, steps):
        arguments = self.variables(self.axes)
        if len(self.axes) == 1:
            return name + "'" * len(steps) + f"[{arguments}]"
        return f"D[{name}[{arguments}], {self.variables(steps)}]" if steps else f"{name}[{arguments}]"

    def call(self, function, argument):
        return f"{function.title()}[{argument}]"


class SymPyLatex:
    def __init__(self, problem):
        self.text = sp.latex(problem.expression())


class SymPyMathematica:
    def __init__(self, problem):
        self.text = re.sub(r"\b(\w+)_(\w+)", r"Subscript[\1, \2]", sp.mathematica_code(problem.expression()))


class Dedalus(Plain):
    """Its derivatives are named after their variables, so only the usual ones can be told from functions."""

    raised = "**"

    def jet(self, name, steps):
        for axis in steps:
            name = f"d{axis}({name})" if axis in "xyzt" else f"diff({name}, {axis})"
        return name


NOTATIONS = [Plain, Counts, RunTogether, Latex, TightLatex, DotsAndPrimes, Fractions, Leibniz, Unicode]
NOTATIONS += [SymPy, Maple, MapleOperator, Sage, Reduce, Maxima, Mathematica, SymPyLatex, SymPyMathematica, Dedalus]
