"""What is behind `Spline`."""
