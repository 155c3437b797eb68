"""Pictures of rounding error. They need matplotlib, from the extra ``plot``, and never call ``show``."""

from ._plots.accuracy import accuracy
from ._plots.near_root import near_root

__all__ = ["accuracy", "near_root"]
