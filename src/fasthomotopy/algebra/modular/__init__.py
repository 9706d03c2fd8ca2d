"""Evaluation modulo a prime: at many points on one branch, or at one point on all branches."""
