"""The nested form: a graph of shared subexpressions, its derivatives and its values."""
