"""The values that a data file has left in its variables, each checked for its kind."""

from collections import defaultdict
from fractions import Fraction

from ..tree import Ambiguity
from .built_ins import flattened
from .equations import plain_name
from .interpreter import Interpreter
from .parser import statements
from .terms import Form, Term, Text, root

# A linear form in the weights that must vanish; the name "" carries the constant term.
WeightRule = dict[str, Fraction]
_UNSET = ("Null", "null", "None", "Automatic")


class Settings:
    def __init__(self, text: str) -> None:
        self.end = len(text.rstrip())
        self.run = Interpreter()
        for statement in statements(text):
            self.run.run(statement)

    def fault(self, setting: Term, cause: str) -> Ambiguity:
        return Ambiguity(f"{root(setting)} {cause}", self.run.positions.get(root(setting), self.end))

    def items(self, setting: Term) -> list[Term]:
        """Its value as a list: empty if it is not set."""
        self.run.position = self.run.positions.get(root(setting), self.end)
        value = self.run.value(setting)
        return [] if value in (setting, *_UNSET) else flattened(value)

    def targets(self, symbol: str) -> list[Form]:
        """The left sides of a symbol's definitions."""
        return (
            [target for target, _ in self.run.definitions[symbol].entries()] if symbol in self.run.definitions else []
        )

    def title(self, setting: str) -> str | None:
        return next((item.value for item in self.items(setting)[:1] if isinstance(item, Text)), None)

    def names(self, setting: str, *, or_numbers: bool = False) -> list[str]:
        """`or_numbers` skips the parameters that the file has given a value."""
        items = [item for item in self.items(setting) if not (or_numbers and isinstance(item, int | Fraction))]
        names = [plain_name(item) for item in items]
        if None in names:
            raise self.fault(setting, "must be a list of names")
        return list(filter(None, names))

    def numbers(self, setting: str) -> list[Fraction]:
        values = self.items(setting)
        numbers = [Fraction(value) for value in values if isinstance(value, int | Fraction)]
        if len(numbers) < len(values):
            raise self.fault(setting, "must hold numbers, or be Null")
        return numbers

    def count(self, setting: str) -> int | None:
        numbers = self.numbers(setting)
        if len(numbers) > 1 or any(n < 0 or n.denominator > 1 for n in numbers):
            raise self.fault(setting, "must be one whole number, or Null")
        return int(numbers[0]) if numbers else None

    def weight_rules(self, setting: str) -> list[WeightRule]:
        """From a list of rules, and from assignments such as weightu[1] = 2."""
        rules = []
        for rule in self.items(setting):
            if not (
                isinstance(rule, Form) and rule.head in ("Rule", "RuleDelayed", "Equal") and len(rule.arguments) == 2
            ):
                raise self.fault(setting, "must be a list of rules such as weight[u[1]] -> 2")
            rules.append(self._difference(*rule.arguments, setting))
        for target in (*self.targets("weightu"), *self.targets("weight")):
            if not any(isinstance(subject, int | Fraction) for subject in target.arguments) or target.head == "weightu":
                rules.append(self._difference(target, self.run.value(target), target))
        return rules

    def _difference(self, left: Term, right: Term, setting: Term) -> WeightRule:
        rule = _linear_form(Form("Plus", (left, Form("Times", (-1, right)))))
        if rule is None:
            raise self.fault(setting, "must be linear in weight[u[i]], weight[d/dx] and weight[parameter]")
        return rule


def _linear_form(term: Term) -> WeightRule | None:
    match term:
        case int() | Fraction():
            return {"": Fraction(term)}
        case Form("weight", (Form("Times", ("d", Form("Power", (str(below), -1)))),)) if below[0] == "d":
            return {below[1:]: Fraction(1)}
        case Form("weightu", (int(index),)):
            return {f"u{index}": Fraction(1)}
        case Form("weight", (subject,)) if name := plain_name(subject):
            return {name: Fraction(1)}
        case Form("Plus" | "Times" as head, operands):
            forms = [form for operand in operands if (form := _linear_form(operand)) is not None]
            if len(forms) == len(operands):
                return _sum(forms) if head == "Plus" else _product(forms)
    return None


def _sum(forms: list[WeightRule]) -> WeightRule:
    total: WeightRule = defaultdict(Fraction)
    for name, share in (item for form in forms for item in form.items()):
        total[name] += share
    return dict(total)


def _product(forms: list[WeightRule]) -> WeightRule | None:
    *numbers, last = sorted(forms, key=lambda form: set(form) != {""})
    for number in numbers:
        if set(number) != {""}:
            return None
        last = {name: share * number[""] for name, share in last.items()}
    return last
