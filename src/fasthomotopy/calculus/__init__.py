"""The paper's operators on packed expressions, and the order of the routes that invert a divergence."""
