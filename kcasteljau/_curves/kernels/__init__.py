"""Rational points, segments and bounds of curves."""
