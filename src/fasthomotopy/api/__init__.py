"""The public functions: convert in, call, convert out."""
