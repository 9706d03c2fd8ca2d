"""What a text is for, where that changes its reading. Any other text is one expression, and may open with `L =`."""

from typing import TypeVar, cast

Item = TypeVar("Item")


class Entry(str):
    """One of several equations or components. Its left side is part of it."""

    __slots__ = ()


class Integrand(str):
    """A Lagrangian or a density, which may be written as its integral."""

    __slots__ = ()


class Stored(str):
    """What is packed for later, when it may serve as an expression or as an equation."""

    __slots__ = ()


def as_integrand(item: Item) -> Item:
    return cast(Item, Integrand(item)) if isinstance(item, str) else item
