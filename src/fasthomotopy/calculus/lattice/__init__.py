"""The operators along discrete variables. `calculus` hands over to these when a space has any."""
