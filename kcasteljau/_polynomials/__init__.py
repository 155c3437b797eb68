"""`evaluate` in each basis, and conversions between bases."""
