from ..terms.atoms import AtomTable
from ..terms.poly import Poly

def scan_sum(text: str, draft: AtomTable) -> tuple[Poly, list[str]] | None: ...
