"""A running median for the few beats that the networks' inputs compare."""

import numpy as np

from hrvworkbench.model.arrays import Floats


def short_median(values: Floats, size: int) -> Floats:
    """Over an odd `size`, mirrored at the ends. Up to nine, this is quicker than SciPy's filter.

    It is a bubble sort of all windows at once, which stops when it has reached their middles.
    """
    padded = np.pad(values, size // 2, "reflect")
    rest = [padded[shift : shift + len(values)] for shift in range(size)]
    for _ in range(size // 2 + 1):
        greatest = rest.pop()
        for place, other in enumerate(rest):
            rest[place], greatest = np.minimum(other, greatest), np.maximum(other, greatest)
    return greatest
