"""Pictures of rounding error. They need matplotlib, from the extra ``plot``, and never call ``show``."""

from ._pictures.accuracy import accuracy
from ._pictures.near_root import near_root

__all__ = ["accuracy", "near_root"]
