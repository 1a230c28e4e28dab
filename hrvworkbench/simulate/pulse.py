"""A simulated pulse wave whose upstrokes follow given beat times by a fixed delay."""

import numpy as np

from hrvworkbench.model.arrays import Floats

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
