"""A simulated ECG and pulse wave, whose beats fall at given times."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Label


@dataclass(frozen=True)
class EcgShape:
    t_wave_mv: float = 0.3
    noise_mv: float = 0.01
    wander_mv: float = 0.05
    # Below 1 for small animals: every wave is that much narrower and closer to the R peak.
    time_scale: float = 1.0


def simulate_ecg(
    beats: Beats,
    rate_hz: float = 250.0,
    shape: EcgShape | None = None,
    *,
    beat_gains: Floats | None = None,
    seed: int = 0,
) -> Floats:
    """Samples in mV, up to a second past the last beat. `beat_gains` scales each complex."""
    shape = shape or EcgShape()
    count = round((beats.times_s[-1] + 1) * rate_hz)
    samples = shape.noise_mv * np.random.default_rng(seed).standard_normal(count)
    samples += shape.wander_mv * np.sin(2 * np.pi * 0.21 / rate_hz * np.arange(count))
    gains = np.ones(len(beats)) if beat_gains is None else beat_gains
    # P and T waves close in on the QRS as the rate rises.
    before_s = np.diff(beats.times_s, prepend=beats.times_s[0] - shape.time_scale)
    stretch = np.sqrt(np.clip(before_s / shape.time_scale, 0.25, 1.2))
    # Waves are (offset in s, width in s, height in mV).
    sinus = [
        (-0.17, 0.022, 0.13),
        (-0.032, 0.008, -0.1),
        (0, 0.01, 1.1),
        (0.032, 0.009, -0.22),
        (0.27, 0.045, shape.t_wave_mv),
    ]
    ventricular = [(0, 0.026, 1.4), (0.07, 0.026, -0.6), (0.3, 0.06, -0.45)]
    is_ventricular = beats.labels == Label.VENTRICULAR
    for waves, chosen in ((sinus, ~is_ventricular), (ventricular, is_ventricular)):
        for offset_s, width_s, height_mv in waves:
            offsets_s = offset_s * (stretch[chosen] if abs(offset_s) > 0.1 else 1)
            centres = (beats.times_s[chosen] + shape.time_scale * offsets_s) * rate_hz
            width = width_s * shape.time_scale * rate_hz
            _add_bells(samples, centres, width, height_mv * gains[chosen])
    return samples


def _add_bells(samples: Floats, centres: Floats, width: float, heights: Floats) -> None:
    reach = int(4 * width) + 1
    for step in range(-reach, reach + 1):
        index = np.round(centres).astype(int) + step
        inside = (index >= 0) & (index < len(samples))
        bells = heights * np.exp(-0.5 * ((index - centres) / width) ** 2)
        samples[index[inside]] += bells[inside]


_LASTS_S = 1.6


def simulate_pulse(
    times_s: Floats,
    rate_hz: float = 100.0,
    reflection: float = 0.3,
    noise: float = 0.003,
    seed: int = 0,
) -> Floats:
    """A direct wave of height 1 and a reflected one, on a baseline that moves with breathing."""
    count = round((times_s[-1] + 1) * rate_hz)
    samples = noise * np.random.default_rng(seed).standard_normal(count)
    samples += 0.15 * np.sin(2 * np.pi * 0.23 / rate_hz * np.arange(count))
    for step in range(int(_LASTS_S * rate_hz)):
        index = np.ceil(times_s * rate_hz).astype(int) + step
        since_s = index / rate_hz - times_s
        direct = (since_s / 0.16) ** 3 * np.exp(3 - 3 * since_s / 0.16)
        reflected = reflection * np.exp(-0.5 * ((since_s - 0.44) / 0.07) ** 2)
        samples[index[index < count]] += (direct + reflected)[index < count]
    return samples
