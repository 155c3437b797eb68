"""The two working precisions."""

from typing import Any, TypeAlias

import numpy as np

DType: TypeAlias = np.dtype[Any]
FLOAT32, FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)
