"""`python -m kcasteljau` compiles every kernel into the disk cache."""

import argparse
import sys

from . import precompile

if __name__ == "__main__":
    description = "Compile every kernel into the disk cache, so that no later call waits for the compiler."
    argparse.ArgumentParser("python -m kcasteljau", description=description).parse_args()
    try:
        precompile()
    except RuntimeError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("stopped; the kernels compiled so far are kept")
