"""Statistics that take one block of points at a time."""
