"""Mathematica's expressions, and what can be said of them without its normal form."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import blake2b
from math import prod
from typing import NamedTuple

from ..writers.mathematica import is_reserved


@dataclass(frozen=True, slots=True)
class Form:
    """head[arguments]. Operators become forms too: a + b is Plus[a, b]."""

    head: "Term"
    arguments: tuple["Term", ...]
    position: int = field(default=0, compare=False)


class Text(NamedTuple):
    value: str


# A str is a symbol, or a pattern such as n_.
Term = int | Fraction | str | Text | Form

# Mathematica's own heads that only label their arguments, as a user's undefined ones do.
LABELS = ("List", "Derivative", "Subscript")
# Large enough that two different terms of a file share a fingerprint by chance once in 10**18.
FINGERPRINT_PRIME = 2**61 - 1


def as_list(term: Term) -> tuple[Term, ...] | None:
    return term.arguments if isinstance(term, Form) and term.head == "List" else None


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Form):
            pending += (term.head, *term.arguments)


def symbols(*terms: Term) -> set[str]:
    return {part for term in terms for part in subterms(term) if isinstance(part, str)}


def root(term: Term) -> Term:
    """u, of u[1][x, t]."""
    while isinstance(term, Form):
        term = term.head
    return term


def is_label(term: Term) -> bool:
    """Whether Mathematica leaves the outermost level of an evaluated term as it is."""
    head = root(term)
    return not isinstance(term, Form) or (isinstance(head, str) and (head in LABELS or not is_reserved(head)))


def fingerprint(term: Term) -> int | None:
    """A number that equal values share. None if the term holds a function that Mathematica might simplify."""
    if isinstance(term, int | Fraction):
        inverse = pow(term.denominator, FINGERPRINT_PRIME - 2, FINGERPRINT_PRIME)
        return term.numerator * inverse % FINGERPRINT_PRIME
    if not isinstance(term, Form):
        return None if term == "I" else _hashed(term)
    parts = [fingerprint(argument) for argument in term.arguments]
    values = [part for part in parts if part is not None]
    match term.head, term.arguments:
        case _ if len(values) < len(parts):
            return None
        case "Plus" | "Times", _:
            return (sum(values) if term.head == "Plus" else prod(values)) % FINGERPRINT_PRIME
        case "Power", (_, int(exponent)) if values[0]:
            return pow(values[0], exponent, FINGERPRINT_PRIME)
    head = fingerprint(term.head) if is_label(term) else None
    return None if head is None else _hashed((head, values))


def _hashed(item: object) -> int:
    return int.from_bytes(blake2b(repr(item).encode(errors="replace"), digest_size=7).digest())


def same(first: Term, second: Term) -> bool | None:
    """Mathematica's ===, or None if only its normal form could tell."""
    if first == second:
        return True
    prints = fingerprint(first), fingerprint(second)
    is_settled = not any(isinstance(term, Form) for term in (first, second))
    return False if is_settled or (None not in prints and prints[0] != prints[1]) else None
