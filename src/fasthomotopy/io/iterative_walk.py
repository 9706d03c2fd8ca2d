"""Recursion without the interpreter's stack, for input that is nested deeply or shares its parts."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from types import GeneratorType
from typing import Generic, TypeVar

from .._limits import exceed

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
        waiting: list[tuple[Item, Generator[Item, Value, Value]]] = []
        while True:
            value = self.known.get(item)
            if value is None:
                started = self.start(item)
                if isinstance(started, GeneratorType):
                    waiting.append((item, started))
                    if len(waiting) > self.deepest:
                        exceed("nesting")
                else:
                    value = self.known[item] = started  # type: ignore[assignment]
            while waiting:
                try:
                    item = waiting[-1][1].send(value)  # type: ignore[arg-type]
                    break
                except StopIteration as finished:
                    value = self.known[waiting.pop()[0]] = finished.value
            else:
                assert value is not None
                return value
