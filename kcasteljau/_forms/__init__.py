"""The forms: what each public function does with a block, in which kernels, and how it ends exactly."""
