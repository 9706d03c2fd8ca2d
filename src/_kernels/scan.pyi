from .atoms import AtomTable
from .poly import Poly

def scan_sum(text: str, draft: AtomTable) -> tuple[Poly, list[str]] | None: ...
