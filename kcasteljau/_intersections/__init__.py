"""`intersections`: where planar curves meet."""
