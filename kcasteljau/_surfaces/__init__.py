"""`Patch` and `NdSpline`."""
