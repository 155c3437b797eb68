"""Compiled numbers that several subjects use: error-free transformations, double words, balls and bigfloats."""
