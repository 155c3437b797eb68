"""The types and operations, written in LLVM's terms, that kernels are made of."""
