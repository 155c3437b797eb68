"""Certified roots: counting them, closing in on the simple ones, and proving the multiple ones."""
