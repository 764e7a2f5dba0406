"""Names for the arrays that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.uint8]

Real: TypeAlias = Any
"""What a law takes and gives: a float in a compiled kernel, a float or an array that broadcasts in Python."""
