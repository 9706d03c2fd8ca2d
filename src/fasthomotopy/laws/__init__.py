"""Conservation laws: scaling symmetries, densities, parameter branches and multipliers."""
