"""`roots`: every real root, as its nearest float and with its multiplicity."""
