"""Matrices of differential operators in one variable, with D⁻¹ tails."""
