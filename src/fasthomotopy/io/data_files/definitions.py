"""Definitions such as c[1] = 6 and c[n_] := 1, of which the most specific that fits is taken."""

from ..tree import Ambiguity
from .terms import Form, Term, fingerprint, is_label, root, same, subterms, symbols

Bindings = dict[Term, Term]


def is_blank(term: Term) -> bool:
    return isinstance(term, str) and "_" in term


def blank_names(term: Term) -> set[str]:
    """n, of f[n_]."""
    return {name.partition("_")[0] for name in symbols(term) if is_blank(name)}


def check_pattern(pattern: Term, position: int) -> None:
    for part in subterms(pattern):
        if is_blank(part) and str(part).partition("_")[2] not in ("", "Integer"):
            raise Ambiguity(f"cannot match the pattern {part}; use a plain one, or _Integer", position)
        if not is_label(part) and (blank_names(part) or fingerprint(part) is None):
            raise Ambiguity(f"cannot match {root(part)}[...] on the left of a definition or rule", position)


def fits(pattern: Term, term: Term, found: Bindings) -> bool | None:
    """Whether the term fits, with the blanks' values left in `found`; None if only Mathematica could tell."""
    if isinstance(pattern, str) and is_blank(pattern):
        name, _, kind = pattern.partition("_")
        if kind and not isinstance(term, int) and not (is_blank(term) and str(term).endswith("_Integer")):
            return False if is_label(term) else None
        return same(found.setdefault(name, term), term)
    if not isinstance(pattern, Form) or not is_label(pattern) or not is_label(term):
        return None if blank_names(pattern) else same(pattern, term)
    if not isinstance(term, Form) or len(term.arguments) != len(pattern.arguments):
        return False
    pairs = zip((pattern.head, *pattern.arguments), (term.head, *term.arguments), strict=True)
    verdicts = [fits(mine, theirs, found) for mine, theirs in pairs]
    return False if False in verdicts else None if None in verdicts else True


def undecided(form: Form) -> Ambiguity:
    return Ambiguity(f"cannot tell which definition or rule applies to {root(form)}[...]", form.position)


def _labelled(form: Form, name: Term = "#defined") -> Form:
    """With another root. A capitalised name that the file defines is the user's, whatever it looks like."""
    return Form(_labelled(form.head, name) if isinstance(form.head, Form) else name, form.arguments, form.position)


class Definitions:
    """Those of one symbol."""

    def __init__(self, symbol: Term) -> None:
        self.symbol = symbol
        self._literal: dict[int | None, tuple[Form, Term]] = {}
        self._general: list[tuple[Form, Term]] = []

    def entries(self) -> list[tuple[Form, Term]]:
        return [(_labelled(target, self.symbol), value) for target, value in (*self._literal.values(), *self._general)]

    def add(self, written: Form, value: Term) -> None:
        check_pattern(target := _labelled(written), target.position)
        if blank_names(target):
            kept = [entry for entry in self._general if not (fits(entry[0], target, {}) and fits(target, entry[0], {}))]
            self._general = [*kept, (target, value)]
            return
        key = fingerprint(target)
        if key is None or self._literal.get(key, (target,))[0] != target:
            raise undecided(written)
        self._literal[key] = target, value

    def lookup(self, written: Form) -> tuple[Term, Bindings] | None:
        """The right side that applies, and the values of its blanks."""
        form = _labelled(written)
        key = fingerprint(form) if self._literal else 0
        literal = list(self._literal.values() if key is None else filter(None, [self._literal.get(key)]))
        fitting = []
        for entries in (literal, self._general):
            for target, value in entries:
                found: Bindings = {}
                if (verdict := fits(target, form, found)) is None:
                    raise undecided(written)
                if verdict:
                    fitting.append((target, value, found))
            for target, value, found in fitting:
                if all(fits(other, target, {}) for other, *_ in fitting):
                    return value, found
        if fitting:
            raise undecided(written)
        return None
