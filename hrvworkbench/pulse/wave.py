"""A stretch of pulse wave, filtered and turned so that each pulse rises."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from hrvworkbench.model.arrays import Floats, true_runs
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span, Spans

# For a human. Other species are scaled by their refractory period.
_RATE_HZ, _BAND_HZ = 100, (0.5, 8.0)
_SHORTEST_S, _SHORTEST_FLAT_S, _LONGEST_BRIDGED_S = 2.0, 1.5, 0.05
# Below this skewness of the slope, which way is up cannot be told, and the file is believed.
_CLEARLY_INVERTED = -0.15
_PIECE_S = 4.0


@dataclass(frozen=True, eq=False)
class Wave:
    values: Floats
    rate_hz: float
    span: Span
    dead: Spans  # Flat or missing.
    scale: float  # How long this species' pulses are, as a share of a human's.

    @cached_property
    def slopes(self) -> Floats:
        return np.gradient(self.values)

    def count(self, human_s: float) -> int:
        return max(round(human_s * self.scale * self.rate_hz), 1)

    def times_s(self, positions: Floats) -> Floats:
        return self.span.start_s + positions / self.rate_hz


def read_wave(source: Signal, span: Span, settings: BeatSettings, sign: int = 1) -> Wave | None:
    """None where the signal holds nothing to look at."""
    scale, rate_hz = settings.rhythm_scale, source.rate_hz
    first = max(int(span.start_s * rate_hz), 0)
    raw = np.array(source.read(first, round(span.end_s * rate_hz)), float)
    present = abs(raw) < 1e16
    if present.sum() < _SHORTEST_S * scale * rate_hz:
        return None
    dead = _lasting(~present, _LONGEST_BRIDGED_S * scale * rate_hz)
    if not present.all():
        raw[~present] = np.interp(np.flatnonzero(~present), np.flatnonzero(present), raw[present])
    dead |= _lasting(raw[1:] == raw[:-1], _SHORTEST_FLAT_S * scale * rate_hz)
    raw -= raw.mean()
    down, up = max(int(rate_hz * scale / _RATE_HZ), 1), max(round(_RATE_HZ / scale / rate_hz), 1)
    values = scipy.signal.resample_poly(raw, up, down, padtype="line") if up != down else raw
    new_hz = rate_hz * up / down
    sections = scipy.signal.butter(2, np.divide(_BAND_HZ, scale), "band", fs=new_hz, output="sos")
    return Wave(
        sign * scipy.signal.sosfiltfilt(sections, values, padlen=min(len(values) - 1, int(new_hz))),
        new_hz,
        Span(first / rate_hz, (first + len(raw)) / rate_hz),
        Spans((first + dead.starts_s) / rate_hz, (first + dead.ends_s) / rate_hz),
        scale,
    )


def upward_sign(source: Signal, settings: BeatSettings) -> int:
    """A pulse rises faster than it falls. A sensor that reports light shows it upside down."""
    if settings.polarity != "auto":
        return 1 if settings.polarity == "positive" else -1
    skews: list[float] = []
    for middle_s in np.linspace(0, source.duration_s, 2 + min(int(source.duration_s // 60), 12)):
        if wave := read_wave(source, Span(middle_s - 30, middle_s + 30), settings):
            size = min(wave.count(_PIECE_S), len(wave.slopes))
            pieces = wave.slopes[: len(wave.slopes) // size * size].reshape(-1, size)
            spreads = np.mean(pieces**2, axis=1)
            skews += (
                np.mean(pieces**3, axis=1)[spreads > 0] / spreads[spreads > 0] ** 1.5
            ).tolist()
    return -1 if skews and np.median(skews) < _CLEARLY_INVERTED else 1


def _lasting(marked: np.ndarray, least: float) -> Spans:
    starts, stops = true_runs(marked)
    long = stops - starts > least
    return Spans(starts[long], stops[long])
