"""What every search shares: its stages, its ansatz and the special values of parameters."""
