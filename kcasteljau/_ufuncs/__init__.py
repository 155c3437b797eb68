"""Real NumPy ufuncs on the same kernels.

NumPy calls a ufunc's loop once for each line of its result, along the innermost axis. Our loop is a trampoline. It
offers the line to a compiled loop, which takes short, ordinary lines straight to a kernel. Whatever that declines,
and everything until it is worth compiling, goes to Python and the same way as any other call.
"""
