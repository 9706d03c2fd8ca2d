"""The search that needs no hints."""

from .choice import find_laws

__all__ = ["find_laws"]
