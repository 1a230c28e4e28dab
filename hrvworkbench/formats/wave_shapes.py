"""Tell a pulse wave by its shape, where no name says what a signal is."""

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.signals import Signal

_EXCERPTS, _EXCERPT_S = 5, 12.0
# An ECG has at least a tenth as much power from 9 to 25 Hz as below; a pulse wave, a hundredth.
_MOST_SHARP_SHARE = 0.02
_PERIODIC, _SMOOTH = 0.45, 0.6
_FEWEST_CYCLES = 8
PULSE_PERIODS_S = (0.27, 2.0)


def is_pulse_shaped(signal: Signal) -> bool:
    size, votes = min(int(_EXCERPT_S * signal.rate_hz), signal.length), []
    for first in np.unique(np.linspace(0, signal.length - size, _EXCERPTS).astype(int)).tolist():
        values = signal.read(first, first + size).astype(float)
        if size > 16 and np.all(abs(values) < 1e30) and np.ptp(values) > 0:
            votes.append(_is_pulse(values - values.mean(), signal.rate_hz))
    return 2 * sum(votes) > len(votes)


def _is_pulse(values: Floats, rate_hz: float) -> bool:
    power = abs(np.fft.rfft(values * np.hanning(len(values)))) ** 2
    hz = np.fft.rfftfreq(len(values), 1 / rate_hz)
    slow, sharp = power[(hz > 0.6) & (hz <= 9)], power[(hz > 9) & (hz < 25)]
    noise = power[hz > 30]
    floor = float(np.median(noise)) * 1.45 * len(sharp) if len(noise) > 10 else 0.0
    has_a_rate = len(slow) > 10 and np.sort(slow)[-len(slow) // 5 :].sum() > 0.6 * slow.sum()
    return bool(has_a_rate and sharp.sum() - floor < _MOST_SHARP_SHARE * slow.sum())


def smooth_period(values: Floats) -> int | None:
    """In values, if they swing smoothly and regularly, as a wave does and intervals seldom do."""
    values = values[:6000]
    step = 1
    while len(values) >= 100 * step:
        slopes = np.diff(values[: len(values) // step * step].reshape(-1, step).mean(axis=1))
        slopes -= slopes.mean()
        alike = np.fft.irfft(abs(np.fft.rfft(slopes, 2 * len(slopes))) ** 2)[
            : len(slopes) // _FEWEST_CYCLES
        ]
        if alike[0] > 0 and alike[1] > _SMOOTH * alike[0]:
            turned = int(np.argmax(alike < 0))
            period = turned + int(alike[turned:].argmax())
            return period * step if turned and alike[period] > _PERIODIC * alike[0] else None
        step *= 3  # Noise hides the smoothness of a wave that is sampled fast.
    return None


def is_lopsided(values: Floats) -> bool:
    """A pulse is peaked, or rises faster than it falls. Paced breathing gives nearly a sine."""
    slopes = np.diff(values[:6000])
    centred = slopes - slopes.mean(), values - np.convolve(values, np.ones(201) / 201, "same")
    return any(
        abs(np.mean(item[100:-100] ** 3)) > 0.45 * np.mean(item[100:-100] ** 2) ** 1.5
        for item in centred
        if len(item) > 300
    )
