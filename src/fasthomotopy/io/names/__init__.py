"""Which names are variables, functions and constants."""
