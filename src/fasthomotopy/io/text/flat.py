"""The quick way to read a plain sum of products, whose factors alone go to the full parser."""

import re

from ..._kernels.io.scan import scan_sum
from ..tree import DRAFT, Flat, Name, Node
from ..vocabulary import PREFIX_FUNCTIONS
from .context import Context
from .parser import Parser

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*").fullmatch
_LEIBNIZ = r"\b(?!dt\s*/\s*d[xyz]\b)[dD][\w^]*(?:\([^/]{0,200}\))?\s*/\s*(?:\(\s*)?[dD]|\bd\("
_LEIBNIZ += r"|\bd(?:(?:\^|\*\*)[0-9])?\s*\*\s*\w+\s*/\s*d[xyzt]\b"
# Scanning a bracket again pays only if it is long; each level scans its text once more.
SHORTEST_RESCANNED = 40
DEEPEST_RESCANNED = 3


def parse_flat(text: str, context: Context, depth: int = 0) -> Node | None:
    """None for any other text. Positions in the result mean nothing."""
    scanned = None if context.mathematica else scan_sum(text, DRAFT)
    if scanned is None:
        return None
    leaves: list[Node] = []
    for leaf in scanned[1]:
        # du/dx looks like a quotient, and so does SymPy's S(1)/2.
        if leaf[0] in "dD" and context.holds(_LEIBNIZ) or leaf.startswith("S("):
            return None
        if _PLAIN_NAME(leaf):
            if leaf in PREFIX_FUNCTIONS or leaf.startswith("partial_"):
                return None
            leaves.append(Name(leaf))
        else:
            again = leaf[0] == "(" and len(leaf) >= SHORTEST_RESCANNED and depth < DEEPEST_RESCANNED
            inner = parse_flat(leaf[1:-1], context, depth + 1) if again else None
            leaves.append(Parser(leaf, context).single() if inner is None else inner)
    return Flat(scanned[0], leaves)
