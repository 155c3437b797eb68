"""Right answers, by means that share no code with the package; and what else the tests share."""
