"""Balance laws: D_t density + Div flux = source, on solutions."""
