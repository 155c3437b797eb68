"""What is behind `Curve`. It keeps `numbers`, shape (..., n + 1, parts): the coordinates, and then any weights."""
