"""Bounds that turn runaway input into a quick LimitError."""

from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, NoReturn

from .errors import LimitError

# What `using` has set for this thread or task: any of the limits, and "threads".
local_settings: ContextVar[Mapping[str, int]] = ContextVar("fasthomotopy", default=MappingProxyType({}))


@dataclass(slots=True)
class Limits:
    """The bounds on sizes, as `fasthomotopy.limits`. Assign to an attribute to change it for the whole process.

    Within a `using` block, an attribute that the block sets reads as the block's value.

    Attributes
    ----------
    nesting, exponent, order, digits, terms, candidates : int
        Input past one of these raises `LimitError`, which names it.
    seconds : int
        The last guard on a search, whose budget is counted in work. It warns if it stops one.

    Examples
    --------
    >>> fh.limits.order
    10000
    >>> fh.limits.order = 20_000
    >>> len(fh.integrate(fh.pack("u_20000x")))
    1
    >>> fh.limits.order = 10_000
    """

    nesting: int = field(default=400, metadata={"of": "depth of nested brackets and functions"})
    exponent: int = field(default=10**40, metadata={"of": "size of an exponent"})
    order: int = field(default=10_000, metadata={"of": "order of a derivative, or size of a shift,"})
    digits: int = field(default=100_000, metadata={"of": "length of a number"})
    terms: int = field(default=2_000_000, metadata={"of": "size of an expansion"})
    candidates: int = field(default=250_000, metadata={"of": "number of candidate terms"})
    seconds: int = field(default=10, metadata={"of": "time for one search"})

    def __getattribute__(self, name: str) -> Any:
        return in_force(name) if self is limits else object.__getattribute__(self, name)


limits: Limits = Limits()


def in_force(name: str) -> int:
    local = local_settings.get()
    return local[name] if name in local else object.__getattribute__(limits, name)


def exceed(name: str) -> NoReturn:
    if name == "packed exponent":
        raise LimitError("a product has an exponent past 2**30, which no setting raises; write it as one power")
    if name == "call":
        raise LimitError(
            f"the steps of this call are together too large for the limit terms = {limits.terms}; "
            "raise it with `fasthomotopy.limits.terms = N` or `--limit terms=N`"
        )
    subject = next(entry.metadata["of"] for entry in fields(limits) if entry.name == name)
    raise LimitError(
        f"the {subject} is past the limit {name} = {getattr(limits, name)}; "
        f"raise it with `fasthomotopy.limits.{name} = N` or `--limit {name}=N`"
    )


def seconds_allowed() -> float:
    """`limits.seconds`, or 23 days if that is more: the system's timers overflow soon after."""
    return min(limits.seconds, 2_000_000)


def check(name: str, size: float) -> None:
    if size > in_force(name):
        exceed(name)
