"""`Curve`. It keeps `numbers`, shape (..., n + 1, components): the coordinates, and then any weights."""
