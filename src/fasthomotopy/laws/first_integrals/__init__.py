"""First integrals of systems of ordinary differential equations."""
