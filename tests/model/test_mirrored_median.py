import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.model.arrays import mirrored_median


@pytest.mark.parametrize(("mode", "padding"), [("mirror", "reflect"), ("reflect", "symmetric")])
@pytest.mark.parametrize("size", [5, 21, 91])
def test_a_series_shorter_than_the_window_has_the_median_of_its_mirror_images(mode, padding, size):
    for length in range(1, size + 3):
        values = np.random.default_rng(length).random(length)
        expected = np.median(sliding_window_view(np.pad(values, size // 2, padding), size), axis=1)
        assert mirrored_median(values, size, mode).tolist() == expected.tolist()
