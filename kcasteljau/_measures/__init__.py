"""Lengths, tangents and curvature, for curves and splines alike."""
