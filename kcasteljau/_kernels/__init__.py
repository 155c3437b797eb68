"""The compiled mathematics. Nothing here knows about threads, broadcasting, dtype promotion or LLVM."""
