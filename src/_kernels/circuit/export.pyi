from collections.abc import Sequence
from typing import Any

from .graph import Graph

class Export:
    def __init__(self, graph: Graph, writer: Any, most_operands: int) -> None: ...
    def __call__(self, roots: Sequence[int]) -> list[Any]: ...
