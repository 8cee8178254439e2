"""Names for the array types that the solver passes round."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]
