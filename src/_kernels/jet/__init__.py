"""What atoms mean, and the algebra that a small call spends its time in. The layer `jet` builds on it."""
