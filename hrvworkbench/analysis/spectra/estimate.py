"""A spectrum with the data that stands behind it, and what the three methods share.

A long record is not stationary, and its large slow swings would leak into LF and HF. There each
method takes ULF and VLF from the whole record, and everything above them from windows.
"""

from dataclasses import dataclass, replace

import finufft
import numpy as np
from scipy import fft

from hrvworkbench.analysis.spectra.spectrum import Spectrum, spliced
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.settings.measures import BandSettings
from hrvworkbench.preprocessing.stretch import Stretch

# The Task Force's 1, 2 and 5 minutes as cycles of a band edge, so that they scale to animals.
HF_CYCLES, LF_CYCLES, VLF_CYCLES = 9, 4.8, 12


@dataclass(frozen=True, eq=False)
class Estimate:
    spectrum: Spectrum
    window_count: int
    skipped_count: int
    # The length of data, and of each window, behind LF and HF,
    data_s: float
    window_s: float
    # and the same for ULF and VLF.
    slow_s: float
    slow_window_s: float
    used_share: float = 1.0  # Of the time outside long gaps.

    @classmethod
    def of(
        cls, spectrum: Spectrum, counts: tuple[int, int], data_s: float, window_s: float
    ) -> "Estimate":
        """One whose bands all come from the same windows. `counts` is (used, skipped)."""
        return cls(spectrum, *counts, data_s, window_s, data_s, window_s)

    def with_slow_bands(self, slow: Spectrum, slow_s: float, bands: BandSettings) -> "Estimate":
        spectrum = spliced(slow, self.spectrum, bands.lf_hz[0])
        return replace(self, spectrum=spectrum, slow_s=slow_s, slow_window_s=slow_s)


def top_frequency_hz(bands: BandSettings) -> float:
    """Spectra reach a little past HF, so that a peak at its edge can be seen."""
    return 1.25 * bands.hf_hz[1]


def is_long(stretch: Stretch) -> bool:
    """Never for a period of several spans, whose slow bands would be made of its joins."""
    times_s = stretch.nn.times_s
    return not stretch.breaks and bool(
        times_s[-1] - times_s[0] > stretch.settings.long_record.above_s
    )


def hann(size: int) -> Floats:
    return 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(size) / size)


def slowest_cosines(values: Floats, count: int) -> Floats:
    """The first terms of the DCT. At a length with a large prime factor, all of them are slow."""
    angles = np.pi * (np.arange(len(values)) + 0.5) / len(values)
    sums = finufft.nufft1d1(angles, values.astype(complex), 2 * count, eps=1e-9, nthreads=1)
    return 2 * sums[count:].real


def periodogram(
    windows_ms: Floats, taper: Floats, rate_hz: float, top_hz: float, length: int
) -> Spectrum:
    """Of each row, which should have no mean. Padding to `length` with zeros adds no power."""
    length = fft.next_fast_len(length, real=True)
    step_hz = rate_hz / length
    lines = fft.rfft(windows_ms * taper, length)[..., : int(top_hz / step_hz) + 2]
    density = 2 * (lines.real**2 + lines.imag**2) / (rate_hz * (taper @ taper))
    return Spectrum.from_grid(step_hz, density)
