"""Linear algebra on multipliers at random points modulo a prime, which tells the exact solver where to look."""
