"""Recursion without the interpreter's stack, for input that is nested deeply or shares its parts."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import Generic, TypeVar

from .._kernels.io.unwinding import unwound

Item = TypeVar("Item")
Value = TypeVar("Value")


class Unwinding(ABC, Generic[Item, Value]):
    """A function of nested items. Each distinct item is worked out once."""

    def __init__(self, deepest: float = float("inf")) -> None:
        self.known: dict[Item, Value] = {}
        self.deepest = deepest

    @abstractmethod
    def start(self, item: Item) -> Value | Generator[Item, Value, Value]:
        """The value; or a generator that yields each item it needs, is sent that item's value, and returns its own."""

    def __call__(self, item: Item) -> Value:
        return unwound(self, item)
