"""Total derivatives, the Euler and homotopy operators, and integration by parts."""
