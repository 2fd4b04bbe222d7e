"""The type of NumPy arrays, which can be named without loading Numba."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
