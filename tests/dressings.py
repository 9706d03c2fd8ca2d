"""The furniture that documents and programs put around equations, chosen at random."""

import notations

LATEX = [notations.Latex, notations.TightLatex, notations.DotsAndPrimes, notations.Fractions]
DOMAINS = [
    r", \quad x \in \mathbb{R}, \ t > 0",
    r" \qquad \text{for all } x \in [0, L]",
    r" \text{ in } \Omega \times (0, T]",
    r", \qquad 0 < x < 1, \; t \ge 0",
    r", \quad a, b > 0",
    r" \quad (\text{main})",
]
LABELS = [
    r" \tag{3}",
    r" \tag*{(2.1a)}",
    r" \label{eq:u_x+1}",
    r" \nonumber",
    r" \qquad (2)",
    r" \quad (4.12b)",
    " (2.3)",
]
ENVIRONMENTS = ["align", "align*", "aligned", "eqnarray", "gather", "cases", "array", "alignat", "split"]


def latex_side(rng, terms):
    terms = [
        rng.choice([r"\underbrace{%s}_{\text{a term}}", r"\textcolor{red}{%s}", "{%s}", *["%s"] * 9]) % term
        for term in terms
    ]
    joints = [" + ", " + ", "\n + ", r" \\ &\quad + ", r" + {} \\ & ", r" \, + \,", " % a + b\n + "]
    return terms[0] + "".join(rng.choice(joints[:2] + joints[2:] * (rng.random() < 0.3)) + term for term in terms[1:])


def latex(rng, equations):
    name = rng.choice(ENVIRONMENTS)
    rows = []
    for left, right in equations:
        equals = rng.choice([" = ", " &= ", " &=& ", " = & ", "\n&= "])
        tail = rng.choice(["", "", ",", r"\,.", rng.choice(DOMAINS), r" & \text{a remark}"])
        rows.append(latex_side(rng, left) + equals + latex_side(rng, right) + tail + rng.choice(["", "", *LABELS]))
    body = rng.choice([r" \\ ", " \\\\[2ex]\n", r" \\* ", r" \quad \text{and} \quad ", r" \qquad "]).join(rows)
    body = rf"\begin{{{name}}}{ {'array': '{rcl}', 'alignat': '{2}'}.get(name, '') } {body} \end{{{name}}}"
    outside = ["%s", "$$%s$$", r"\[ %s \]", r"\left\{ %s \right.", r"{\displaystyle {%s}}"]
    return rng.choice([*outside, "\\begin{equation}\\label{main}\n%s\n\\end{equation}"]) % body


def latex_vectors(rng, equations):
    name = rng.choice(["pmatrix", "bmatrix", "matrix"])
    around = rng.choice([r"\left( %s \right)", r"\left[%s\right]"]) if name == "matrix" else "%s"
    columns = [r" \\ ".join(" + ".join(side) for side in sides) for sides in zip(*equations, strict=True)]
    left, right = (around % rf"\begin{{{name}}} {column} \end{{{name}}}" for column in columns)
    return rng.choice([f"{left} = {right}", f"{left} - {right} = 0", f"-{right} = -{left}"]) + rng.choice(["", *LABELS])


def _plain(equations, equals):
    return [" + ".join(left) + equals + " + ".join(right) for left, right in equations]


def mathematica(rng, equations):
    rows = _plain(equations, rng.choice([" == ", r" \[Equal] ", "\uf431", " ==\n "]))
    body = rng.choice([" && ".join(rows), r" \[And] ".join(rows), f"{{{', '.join(rows)}}}"])
    name = "eqs = " * (body[0] == "{" and rng.random() < 0.5)
    return rng.choice(["", "In[12]:= ", "(* u_x + 1 *)\n"]) + name + body + rng.choice(["", ";"])


def maple(rng, equations):
    rows = [f"eq{number} := {row}{rng.choice(':;')}" for number, row in enumerate(_plain(equations, " = "))]
    names = ", ".join(f"eq{number}" for number in range(len(rows)))
    rows = ["restart; with(PDEtools):"] * rng.randrange(2) + rows + [f"sys := {{{names}}};"] * rng.randrange(2)
    prompt = rng.choice(["", "> "])
    return "\n".join(prompt + row + rng.choice(["", "  # a + b"]) for row in rows)


def typed(rng, equations):
    tails = ["", ",", "    (2)", " (3.1)", ", x in R, t > 0", "  # first", " for all t", ";", "\t(7)"]
    rows = [rng.choice(["", "", "(1.2)  ", "main law: "]) + row + rng.choice(tails) for row in _plain(equations, " = ")]
    return rng.choice(["\n", "\r\n", "\n\n", "\n# next\n", *[" and "] * ("#" not in rows[0])]).join(rows)


DRESSED = [(notation, dressing) for notation in LATEX for dressing in (latex, latex_vectors)]
DRESSED += [(notations.Mathematica, mathematica), (notations.Maple, maple)]
DRESSED += [(notation, typed) for notation in (notations.Plain, notations.Counts, notations.Unicode, notations.SymPy)]
