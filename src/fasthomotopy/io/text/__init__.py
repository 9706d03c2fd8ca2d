"""Plain text, LaTeX and Mathematica expressions to syntax trees."""
