"""Fluxes and conserved densities of systems that are not in evolution form."""
