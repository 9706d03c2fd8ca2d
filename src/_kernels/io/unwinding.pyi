from typing import TypeVar

from ...io.iterative_walk import Unwinding

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")

def unwound(walk: Unwinding[_Item, _Value], item: _Item) -> _Value: ...
