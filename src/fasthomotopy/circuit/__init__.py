"""The nested form: expressions as a graph of shared parts, which is never multiplied out."""
