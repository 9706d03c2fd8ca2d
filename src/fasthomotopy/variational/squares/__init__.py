"""Sums of squares: recognising one, and reaching one by adding a divergence."""
