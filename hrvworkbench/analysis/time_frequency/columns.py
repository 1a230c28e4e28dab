"""Where a map's columns lie, and the HF band that applies to each."""

import numpy as np

from hrvworkbench.analysis.breathing_rate import breathing_rate
from hrvworkbench.analysis.time_frequency.map import Columns
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.stretch import Stretch

_MOST_COLUMNS = 100_000


def lay_columns(stretch: Stretch, least_count: int = 0) -> Columns:
    """To reach `least_count`, the windows overlap more than the settings say."""
    even, settings = stretch.even, stretch.settings
    if settings.time_frequency.method == "wavelet":
        # The transform has a value at every sample; a column is the mean of those in its step.
        step_s = np.clip(even.duration_s / 3000, 0.4 / settings.bands.hf_hz[1], 30)
        size = hop = max(round(step_s * even.rate_hz), 1)
    else:
        size, hop = _window_and_hop(stretch)
        if least_count:
            hop = min(hop, max((len(even) - size) // least_count, 1))
    count = (len(even) - size) // hop + 1
    if count < 1 or (size < 8 and settings.time_frequency.method != "wavelet"):
        raise Unavailable(Code.TOO_LITTLE_DATA.notice("There is too little data for a map."))
    if count > _MOST_COLUMNS:
        raise Unavailable(
            Code.TOO_MUCH_DATA.notice(
                f"The map would have over {_MOST_COLUMNS:,} windows; overlap them less."
            )
        )
    times_s = even.start_s + (np.arange(count) * hop + size / 2) / even.rate_hz
    window_s = size / even.rate_hz
    return Columns(times_s, hop / even.rate_hz, window_s, *_hf_edges_hz(stretch, times_s, window_s))


def _window_and_hop(stretch: Stretch) -> tuple[int, int]:
    even, settings = stretch.even, stretch.settings.time_frequency
    window_s, overlap = settings.window_s, settings.overlap_pct / 100
    if even.duration_s < window_s * (2 - overlap):
        shortest_s = 2.4 / stretch.settings.bands.lf_hz[0]
        window_s, overlap = (
            min(max(even.duration_s / 5, shortest_s), window_s, even.duration_s),
            0.9,
        )
    size = round(window_s * even.rate_hz)
    return size, max(round(size * (1 - overlap)), 1)


def _hf_edges_hz(stretch: Stretch, times_s: Floats, window_s: float) -> tuple[Floats, Floats]:
    low_hz, high_hz = (np.full(len(times_s), edge) for edge in stretch.settings.bands.hf_hz)
    band = stretch.settings.time_frequency.hf_band
    if band == "extended":
        even, half_s = stretch.even, max(window_s, 30) / 2
        beats_so_far = np.cumsum(1000 / even.values_ms.clip(1)) / even.rate_hz
        ends_s = np.clip([times_s - half_s, times_s + half_s], even.start_s, even.times_s[-1])
        beats = np.diff(np.interp(ends_s, even.times_s, beats_so_far), axis=0)[0]
        high_hz = beats / (ends_s[1] - ends_s[0]) / 2
    elif band == "dynamic":
        rate_hz = stretch.once(breathing_rate).at(times_s)
        reach_hz = stretch.settings.breathing.dynamic_half_width_hz
        # Where breathing was not recorded, the standard band stands in.
        low_hz = np.fmax(rate_hz - reach_hz, low_hz)
        high_hz = np.where(np.isnan(rate_hz), high_hz, rate_hz + reach_hz)
    return low_hz, np.maximum(high_hz, low_hz)
