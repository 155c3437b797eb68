"""The compiled routes of a curve's operations. docs/error-analysis-curves.md derives their bounds."""
