"""Runs a data file as Mathematica would, as far as that is certain, and raises an error beyond.

Assignments, definitions with plain patterns, rules, conditionals, iterators and scopes are run. Any other function of
Mathematica's stays unevaluated, and is an error if it could assign, or if it reaches an equation. Derivatives are
taken only when the equations are read, so a later change to what was differentiated is an error too.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ..._limits import check
from ..tree import Ambiguity
from ..writers.mathematica import is_reserved
from .built_ins import EVALUATED, built_in, flattened, span
from .definitions import Bindings, Definitions, blank_names, check_pattern
from .memory import Memory
from .terms import LABELS, Form, Term, as_list, is_label, root, symbols
from .vocabulary import EFFECTS, HARMLESS, KNOWN_FUNCTIONS, PROTECTED

# A definition that calls itself goes this many levels deeper with each call.
LEVELS_PER_CALL = 3


class Interpreter(Memory):
    def run(self, statement: Term) -> None:
        """For its effect."""
        self.position = statement.position if isinstance(statement, Form) else self.position
        value = self.value(statement)
        if isinstance(statement, Form) and statement.head in ("Set", "SetDelayed"):
            return
        for item in flattened(value):
            if isinstance(item, Form) and not is_label(item) and root(item) not in HARMLESS:
                raise Ambiguity(f"cannot run {root(item)}[...]", item.position)

    def value(self, term: Term) -> Term:
        self.step()
        if not isinstance(term, Form) and not (isinstance(term, str) and self.values.get(term, term) != term):
            return term
        self._depth += 1
        check("nesting", self._depth // LEVELS_PER_CALL)
        value = self._form(term) if isinstance(term, Form) else self._rewritten(term, self.values[term])
        self._depth -= 1
        return value

    def _rewritten(self, old: Term, new: Term) -> Term:
        varied, self._varied = self._varied, set()
        new = self.value(new)
        self._varied = varied
        self._check_change(old, new)
        return new

    def _form(self, form: Form) -> Term:
        form = Form(self.value(form.head), form.arguments, form.position)
        match form.head, form.arguments:
            case "Set" | "SetDelayed", (target, value):
                value = self._assign(target, self.value(value) if form.head == "Set" else value, form.position)
                return value if form.head == "Set" else "Null"
            case "CompoundExpression", (*steps, last):
                for step in steps:
                    self.run(step)
                return self.value(last)
            case "If", (test, *cases) if 1 <= len(cases) <= 3:
                if (verdict := self.value(test)) in ("True", "False"):
                    return self.value((*cases, "Null")[verdict == "False"])
                if self._may_assign(cases):
                    raise Ambiguity("cannot decide the test of this If", form.position)
                return Form("If", (verdict, *cases), form.position)
            case "And" | "Or", operands:
                return self._logical(form, operands)
            case "Sum" | "Table" | "Product" | "Do", (_, _, *_):
                return self._iterate(form)
            case "Module" | "Block" | "With", (Form("List", local), body):
                return self._scoped(form, local, body)
            case "Clear" | "ClearAll" | "Remove", names:
                return self._clear(names, form.position)
            case "ReplaceAll" | "ReplaceRepeated", (body, rules):
                return self._with_rules(self.value(body), self.value(rules), form)
            case "RuleDelayed", (old, new):
                return Form("RuleDelayed", (self.value(old), new), form.position)
        head = root(form)
        is_ours = isinstance(head, str) and is_reserved(head) and head not in self.definitions
        if is_ours and head not in EVALUATED and head not in KNOWN_FUNCTIONS and head not in LABELS:
            if head in EFFECTS or self._may_assign(form.arguments):
                raise Ambiguity(f"cannot run {head}[...]", form.position)
            return form
        if not is_ours and not EFFECTS.isdisjoint(symbols(*form.arguments)):
            raise Ambiguity(f"cannot tell whether {head}[...] runs the assignments in it", form.position)
        with self._inside(form):
            form = Form(form.head, tuple([self.value(argument) for argument in form.arguments]), form.position)
        if head in self.definitions and (found := self.definitions[head].lookup(form)):
            body = self._substituted(*found)
            return form if body == form else self._rewritten(form, body)
        return built_in(form) if form.head in EVALUATED else form

    def _logical(self, form: Form, operands: tuple[Term, ...]) -> Term:
        decisive, open_ones = str(form.head == "Or"), list[Term]()
        for operand in operands:
            if open_ones and self._may_assign([operand]):
                raise Ambiguity(f"cannot decide this {form.head}", form.position)
            if (truth := self.value(operand)) == decisive:
                return decisive
            open_ones += [] if truth in ("True", "False") else [truth]
        return Form(form.head, tuple(open_ones), form.position) if open_ones else str(form.head == "And")

    def _assign(self, target: Term, value: Term, position: int) -> Term:
        names, values = as_list(target), as_list(value)
        if names is not None and values is not None and len(names) == len(values):
            return Form("List", tuple([self._assign(*pair, position) for pair in zip(names, values, strict=True)]))
        if isinstance(target, Form) and root(target) not in ("List", *PROTECTED):
            arguments = tuple([self.value(argument) for argument in target.arguments])
            target = Form(self.value(target.head), arguments, position)
        owner = root(target)
        if not isinstance(owner, str) or owner in PROTECTED or owner == "List" or blank_names(owner):
            raise Ambiguity(f"cannot assign to {owner}{'[...]' * isinstance(target, Form)}", position)
        if isinstance(target, Form):
            self.definitions.setdefault(owner, Definitions(owner)).add(target, value)
        else:
            self.values[owner] = value
        self.positions[owner] = position
        return value

    @contextmanager
    def _block(self, local: dict[str, Term]) -> Iterator[None]:
        """Gives symbols values for a while, which reach into the definitions that are used meanwhile."""
        outer = {name: (self.values.pop(name, name), self.definitions.pop(name, None)) for name in local}
        for name, value in local.items():
            self._assign(name, value, self.position)
        yield
        for name, (value, definitions) in outer.items():
            self._clear((name,), self.position)
            self.values |= {} if value == name else {name: value}
            self.definitions |= {name: definitions} if definitions else {}

    def _iterate(self, form: Form) -> Term:
        body, first, *others = form.arguments
        iterator = as_list(first) or (first,)
        name = iterator[0] if len(iterator) > 1 else "#count"
        if not isinstance(name, str) or (len(iterator) == 1 and form.head in ("Sum", "Product")):
            raise Ambiguity(f"{form.head} needs an iterator such as {{i, 1, 4}}", form.position)
        body = Form(form.head, (body, *others), form.position) if others else body
        bounds = tuple([self.value(bound) for bound in iterator[1:] or iterator])
        listed = as_list(bounds[0]) if len(iterator) == 2 else None
        items = []
        for value in span(bounds, form.position) if listed is None else listed:
            with self._block({name: value}):
                if form.head == "Do":
                    self.run(body)
                else:
                    items.append(self.value(body))
        head = {"Sum": "Plus", "Product": "Times"}.get(str(form.head), "List")
        return "Null" if form.head == "Do" else self.value(Form(head, tuple(items), form.position))

    def _scoped(self, form: Form, declared: tuple[Term, ...], body: Term) -> Term:
        local: dict[str, Term] = {}
        for item in declared:
            match item:
                case Form("Set", (str(name), value)):
                    local[name] = self.value(value)
                case str(name) if form.head != "With":
                    local[name] = name
                case _:
                    raise Ambiguity(f"{form.head} needs a list of names, each with a value or none", form.position)
        if form.head == "With":
            return self.value(self._substituted(body, Bindings(local.items())))
        if form.head == "Block":
            with self._block(local):
                body = self.value(body)
            return self.value(body)
        self._scopes += 1
        fresh: Bindings = {name: f"{name}#{self._scopes}" for name in local}
        self.values |= {str(fresh[name]): value for name, value in local.items() if name not in declared}
        return self.value(self._substituted(body, fresh))

    def _with_rules(self, body: Term, rules: Term, form: Form) -> Term:
        table: Bindings = {}
        listed = as_list(rules)
        for rule in [rules] if listed is None else listed:
            match rule:
                case Form("Rule" | "RuleDelayed", (str() | Form() as old, new)) if _is_replaceable(old):
                    check_pattern(old, form.position)
                    table.setdefault(old, new)
                case _:
                    raise Ambiguity("only a list of rules for names, such as a -> 2, can follow /.", form.position)
        result = self.value(self._replaced(body, table))
        while form.head == "ReplaceRepeated" and result != body:
            body, result = result, self.value(self._replaced(result, table))
        return result


def _is_replaceable(old: Term) -> bool:
    return is_label(old) and root(old) not in ("List", "Derivative", *PROTECTED) and not blank_names(root(old))
