"""The Fréchet derivative, Lagrangians from equations, and Noether's theorem."""
