"""Turns blocks into pages. Knows nothing of subjects or studies."""
