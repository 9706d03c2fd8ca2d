"""What the data files of three Mathematica packages by Willy Hereman and co-workers ask for.

ConservationLawsMD.m lists its equations in diffFunctionListINPUT. TransPDEDensityFlux.m defines eq[i][x, t], and
DDEDensityFlux.m the rates u[i][n_]'[t] of a lattice. The last two share the names of their other settings.
"""

import re
from dataclasses import dataclass
from fractions import Fraction

from ..tree import Ambiguity, Node
from .definitions import is_blank
from .equations import TIME, Translator
from .settings import Settings, WeightRule
from .terms import Form, Term

_MARKS = re.compile(r"INPUT\s*=|\beq\[\d+\][^=\r\n]{0,20}=|\bnoeqs\s*=|\bu\[\d+\]\[\w+_[\w, ]*\]\s*'")


@dataclass
class Contents:
    name: str | None
    independent: list[str]
    dependent: list[str]
    equations: list[Node]
    weighted: list[str]
    weight_rules: list[WeightRule]
    ranks: list[Fraction]
    density_terms: list[Node]
    explicit: int = 0
    lattice: bool = False
    # ConservationLawsMD.m refuses wrong weights. The other packages take them on trust.
    checks_weights: bool = False


def is_data_file(text: str) -> bool:
    """Whether text is meant as a data file, and not as equations."""
    return bool(_MARKS.search(text))


def read_contents(text: str) -> Contents:
    settings = Settings(text)
    if not any(name.endswith("INPUT") for name in settings.run.values):
        for target in settings.targets("Derivative"):
            match target:
                case Form(Form(Form("Derivative", (1,)), (Form(Form("u"), sites),)), (_,)):
                    return _density_flux(settings, _variables(settings, target, sites), lattice=True)
        for target in settings.targets("eq"):
            if isinstance(target.head, Form):
                variables = _variables(settings, target, target.arguments)
                return _density_flux(settings, variables, lattice=False)
        raise Ambiguity("the file defines no diffFunctionListINPUT, eq[1][x, t] or u[1][n_]'[t]", settings.end)
    return _conservation_laws_md(settings)


def _conservation_laws_md(settings: Settings) -> Contents:
    for needed in ("diffFunctionListINPUT", "independentVariableListINPUT"):
        if not settings.items(needed):
            raise settings.fault(needed, "is missing or empty")
    independent = [name for name in settings.names("independentVariableListINPUT") if name != TIME]
    translator = Translator(settings.run, independent)
    equations = [translator.node(term, 0) for term in settings.items("diffFunctionListINPUT")]
    indices = sorted(translator.indices)
    count = settings.count("numDependentVariablesINPUT") or max(indices, default=0)
    if not indices or count != indices[-1]:
        held = ", ".join(f"u[{i}]" for i in indices) or "no u[i]"
        raise settings.fault("numDependentVariablesINPUT", f"is {count}, but the equations hold {held}")
    return Contents(
        name=settings.title("nameINPUT"),
        independent=independent,
        dependent=[f"u{i}" for i in indices],
        equations=equations,
        weighted=settings.names("weightedParametersINPUT", or_numbers=True),
        weight_rules=settings.weight_rules("userWeightRulesINPUT"),
        ranks=settings.numbers("rankRhoINPUT"),
        density_terms=_density_terms(settings, translator, "formRhoINPUT"),
        explicit=settings.count("explicitIndependentVariablesInDensitiesINPUT") or 0,
        checks_weights=True,
    )


def _variables(settings: Settings, target: Form, arguments: tuple[Term, ...]) -> list[str]:
    """The names on the left of a definition."""
    names = [a.partition("_")[0] if is_blank(a) else a for a in arguments if isinstance(a, str)]
    if not names or len(set(names)) < len(arguments):
        raise settings.fault(target, "must be defined for variables, as in eq[1][x, t] or u[1][n_]'[t]")
    for name in (*names, TIME):
        if settings.items(name):
            raise settings.fault(name, "is a variable of the equations, and cannot have a value")
    return names


def _density_flux(settings: Settings, variables: list[str], *, lattice: bool) -> Contents:
    independent = [name for name in variables if name != TIME]
    translator = Translator(settings.run, independent, lattice=lattice)
    count = settings.count("noeqs")
    equations: list[Node] = []
    while count is None or len(equations) < count:
        index = len(equations) + 1
        left = Form(Form("eq", (index,)), tuple(variables))
        if lattice:
            left = Form(Form(Form("Derivative", (1,)), (Form(Form("u", (index,)), tuple(independent)),)), (TIME,))
        right = settings.items(left)
        if not right and count is None and equations:
            break
        if len(right) != 1:
            shown = f"u[{index}][n_]'[t]" if lattice else f"eq[{index}][{', '.join(variables)}]"
            raise settings.fault("noeqs", f"asks for {shown}, which is not defined as one expression")
        equations.append(translator.node(Form("Equal", (left, right[0])) if lattice else right[0], 0))
    if not translator.indices:
        raise settings.fault("noeqs", "leaves no equation that holds a u[i]")
    form: Term = "formrho"
    for target in settings.targets("formrho"):
        form = Form("formrho", tuple(_variables(settings, target, target.arguments)))
    return Contents(
        name=settings.title("name"),
        independent=independent,
        dependent=[f"u{i}" for i in sorted(translator.indices)],
        equations=equations,
        weighted=settings.names("weightpars", or_numbers=True),
        weight_rules=settings.weight_rules("givenscalerules"),
        ranks=settings.numbers("rhorank"),
        density_terms=_density_terms(settings, translator, form),
        lattice=lattice,
    )


def _density_terms(settings: Settings, translator: Translator, setting: Term) -> list[Node]:
    known = set(translator.indices)
    terms = [translator.node(term, 0) for term in settings.items(setting) if term != 0]
    if strangers := translator.indices - known:
        raise settings.fault(setting, f"holds u[{max(strangers)}], which is not in the equations")
    return terms
