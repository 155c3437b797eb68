"""`Spline`: B-splines, NURBS and SciPy's piecewise polynomials."""
