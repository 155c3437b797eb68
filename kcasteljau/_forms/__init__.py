"""What each public function does with a block: which kernels it runs, on which points, in which order."""
