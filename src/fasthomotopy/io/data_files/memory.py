"""The values and definitions of a running data file, and substitution, which needs no evaluation."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..._limits import check
from ..tree import Ambiguity
from .definitions import Bindings, Definitions, blank_names, fits, undecided
from .terms import Form, Term, Text, as_list, root, subterms, symbols
from .vocabulary import EFFECTS


class Memory:
    def __init__(self) -> None:
        self.values: dict[str, Term] = {}
        self.definitions: dict[Term, Definitions] = {}
        # Where each symbol was last assigned to, and the statement being run.
        self.positions: dict[Term, int] = {}
        self.position = 0
        self._steps = self._depth = self._scopes = 0
        # The variables of the derivatives that are being looked at again.
        self._varied: set[str] = set()

    def step(self) -> None:
        self._steps += 1
        check("terms", 2 * self._steps)

    def _check_change(self, old: Term, new: Term) -> None:
        if self._varied and (moved := self._varied & symbols(old, new)):
            cause = f"{root(old)} is replaced after a derivative by {min(moved)} was taken; replace it before"
            raise Ambiguity(cause, self.position)

    @contextmanager
    def _inside(self, form: Form) -> Iterator[None]:
        outer = self._varied
        if form.head == "Differentiated":
            self._varied = outer | symbols(*[(as_list(step) or [step])[0] for step in form.arguments[1:]])
        yield
        self._varied = outer

    def _may_assign(self, terms: Iterable[Term]) -> bool:
        seen, pending = set[str](), list(terms)
        while pending:
            for part in subterms(pending.pop()):
                self.step()
                if isinstance(part, str) and part not in seen:
                    seen.add(part)
                    known = self.definitions.get(part, Definitions(part))
                    pending += [self.values.get(part, part), *(body for _, body in known.entries())]
        return not EFFECTS.isdisjoint(seen)

    def _clear(self, names: tuple[Term, ...], position: int) -> Term:
        for name in names:
            if name == Text("Global`*"):
                self.values, self.definitions = {}, {}
            elif isinstance(name, str):
                self.values.pop(name, None)
                self.definitions.pop(name, None)
            else:
                raise Ambiguity('can clear only symbols, or "Global`*"', position)
        return "Null"

    def _substituted(self, term: Term, bindings: Bindings) -> Term:
        """With values for symbols, none of which may meet a local name of the term."""
        if not bindings:
            return term
        used = symbols(*bindings, *bindings.values())
        for part in subterms(term):
            match part:
                case Form("Module" | "With", (Form("List", local), _)):
                    names = symbols(*[(getattr(item, "arguments", ()) or [item])[0] for item in local])
                case Form("Set" | "SetDelayed" | "Rule" | "RuleDelayed", (target, _)):
                    names = blank_names(target)
                case _:
                    continue
            if names & used:
                raise Ambiguity(f"{min(names & used)} is a local name twice over; rename one", part.position)
        return self._replaced(term, bindings)

    def _replaced(self, term: Term, rules: Bindings) -> Term:
        self.step()
        new = None if isinstance(term, Form) else rules.get(term)
        for old in rules if isinstance(term, Form) else ():
            if isinstance(old, Form) and isinstance(term, Form) and root(old) == root(term):
                if (verdict := fits(old, term, found := Bindings())) is None:
                    raise undecided(term)
                if verdict:
                    new = self._substituted(rules[old], found)
                    break
        if new is not None:
            self._check_change(term, new)
            return new
        if not isinstance(term, Form):
            return term
        with self._inside(term):
            arguments = tuple([self._replaced(argument, rules) for argument in term.arguments])
        return Form(self._replaced(term.head, rules), arguments, term.position)
