"""Linear systems of PDEs for unknown multipliers: their completion and their solutions."""
