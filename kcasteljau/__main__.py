"""`python -m kcasteljau` compiles kernels into the disk cache."""

import argparse
import sys

from ._engine.precompile import precompile, subjects

if __name__ == "__main__":
    description = "Compile kernels into the disk cache, so that no later call waits for the compiler."
    parser = argparse.ArgumentParser("python -m kcasteljau", description=description)
    parser.add_argument("subjects", nargs="*", help=f"any of {', '.join(subjects())}; by default all")
    parser.add_argument("--workers", type=int, help="the most processes to use; by default one for each CPU")
    arguments = parser.parse_args()
    try:
        precompile(*arguments.subjects, workers=arguments.workers)
    except (RuntimeError, ValueError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("stopped; the kernels compiled so far are kept")
