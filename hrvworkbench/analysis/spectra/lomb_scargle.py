"""The Lomb-Scargle periodogram of the intervals as they fall, by non-uniform FFT."""

from collections.abc import Sequence

import finufft
import numpy as np

from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.model.arrays import Floats


class LombScargle:
    """An estimator for windows of one length, with a grid finer than 1 / length.

    With two `edges_hz`, it takes three rows of values: one for each band that they mark off.
    """

    def __init__(
        self,
        duration_s: float,
        top_hz: float,
        oversampling: int = 4,
        edges_hz: Sequence[float] = (),
    ) -> None:
        self._step_hz = 1 / (oversampling * duration_s)
        count = 2 * (int(top_hz / self._step_hz) // 2 + 2)
        pairs = len(edges_hz) // 2 + 1
        self._plan = finufft.Plan(1, (4 * count,), pairs, eps=1e-9, isign=1, nthreads=1)
        self._grid = Spectrum.from_grid(self._step_hz, np.ones(count))
        # Two real rows share one complex transform, and are told apart by its symmetry.
        # The weights are the last row, and are read at twice each frequency.
        lines = np.stack([np.arange(count), 2 * np.arange(count)])
        bands = np.searchsorted(edges_hz, self._grid.edges_hz[1:])
        rows = np.stack([bands, np.full(count, len(edges_hz) + 1)])
        zero = rows // 2 * 4 * count + 2 * count
        self._ahead, self._mirrored = zero + lines, zero - lines
        self._signs, self._factors = 1 - 2 * (rows % 2), np.where(rows % 2, -0.5j, 0.5)

    def __call__(self, times_s: Floats, values_ms: Floats, weights_s: Floats) -> Spectrum:
        """`values_ms` should have no mean.

        `weights_s` is the time that each value stands for. Scaling by that, not by duration over
        count, keeps the power right when there are gaps. Above half the heart rate there are only
        mirror images, which are dropped.
        """
        sums, doubled = self._sums(times_s, np.vstack([weights_s * values_ms, weights_s]))
        total_s, imbalance_s = weights_s.sum(), abs(doubled)
        # Turned by half the angle of `doubled`, the cosine and sine terms are orthogonal. This is
        # by how much the square of the first then exceeds that of the second.
        excess = (sums * sums * doubled.conj()).real / np.maximum(imbalance_s, 1e-300)
        both = sums.real**2 + sums.imag**2
        density = (both + excess) / (total_s + imbalance_s)
        density += np.maximum(both - excess, 0) / np.maximum(total_s - imbalance_s, 1e-6 * total_s)
        density[int(0.5 * len(times_s) / total_s / self._step_hz) + 1 :] = 0
        return Spectrum(self._grid.edges_hz, density * self._grid.power_ms2)

    def _sums(self, times_s: Floats, rows: Floats) -> np.ndarray:
        """Σ value · exp(2πi·f·t) at each frequency, and the same of the weights at twice it."""
        self._plan.setpts(2 * np.pi * self._step_hz * (times_s - times_s[0]))
        mixed = self._plan.execute(rows[::2] + 1j * rows[1::2])
        mirrored = mixed.take(self._mirrored).conj()
        return (mixed.take(self._ahead) + self._signs * mirrored) * self._factors
