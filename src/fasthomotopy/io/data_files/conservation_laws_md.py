"""Kept until the command line imports `is_data_file` from api.data_file."""

from .packages import is_data_file

__all__ = ["is_data_file"]
