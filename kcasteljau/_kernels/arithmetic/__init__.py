"""Numbers that carry their own error bound, and numbers that have no error."""
