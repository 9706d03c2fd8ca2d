"""What the commands print."""

import json
import sys
from collections.abc import Sequence
from typing import Any

from ..api.packed import Packed, unwrapped
from ..api.problem import declared_dependent
from ..io.names.summary import how_read
from ..io.writers.named_parts import definition_lines, line_end
from ..jet.space import Space

# Format 2 adds these keys. A reader of format 1 would mistake what they describe, and can still read all else.
_FORMAT_2_KEYS = {"complex", "discrete", "functions", "symmetries"}


def note(message: str) -> None:
    print(message, file=sys.stderr)


def note_variables(space: Space, *, timed: bool = False) -> None:
    note(how_read(space, timed=timed))


def variable_fields(space: Space, *, timed: bool = False) -> dict[str, Any]:
    """The same, for JSON."""
    signature = space.signature
    fields: dict[str, Any] = {
        "independent": signature.independent[: -1 if timed else None],
        "dependent": declared_dependent(signature),
    }
    fields |= {"time": signature.independent[-1]} if timed else {}
    return fields | {
        key: names for key, names in (("complex", signature.complex), ("discrete", signature.discrete)) if names
    }


def as_json(fields: dict[str, Any]) -> str:
    keys = set(fields).union(*fields.get("laws", ()))
    return json.dumps({"format": 1 if keys.isdisjoint(_FORMAT_2_KEYS) else 2, **fields}, indent=1, default=_json_value)


def _json_value(value: Any) -> Any:
    if isinstance(value, Packed):
        return listed([value], "text")
    return int(value) if value.denominator == 1 else str(value)


def listed(items: Sequence[Packed], style: str) -> str:
    """One expression to a line; for Mathematica, several make a list. Any named parts come first."""
    texts = [item.to_text(style) for item in items]
    named = definition_lines([unwrapped(item).poly for item in items], style)
    if style == "mathematica" and len(texts) > 1:
        return f"{named}{{{', '.join(texts)}}}"
    return named + (line_end(style) * bool(named) + "\n").join(texts)
