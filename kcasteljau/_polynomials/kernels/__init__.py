"""The compiled stages of `evaluate`. docs/error-analysis.md derives their bounds."""
