"""The laws of lattices and difference schemes. The invariants of an explicit map are in `first_integrals`."""
