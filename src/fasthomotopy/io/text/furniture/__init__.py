"""Takes what is no formula out of pasted text, in one pass before parsing that keeps every position."""
