"""Sinus rhythms that the databases lack: children, athletes, exercise, manoeuvres, animals."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from hrvworkbench.model.arrays import Floats


def log_uniform(random: Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def sinus_intervals(random: Generator, count: int, animal: bool = False) -> Floats:
    """In seconds. An animal's are scaled to a human's, and swing further and more abruptly."""
    level_s = np.full(count, log_uniform(random, 0.4 if animal else 0.28, 1.75))
    if not animal and random.random() < 0.3:
        level_s = _changes_of_load(random, count)
    mean_s = float(level_s.mean())
    # Vagal tone, which carries the quick changes, fades as the rate rises.
    tones = (1.6, 1.6, 1.6) if animal else (0.08, random.uniform(0.2, 0.7), 1)
    vagal = np.interp(level_s, (0.33, 0.5, 0.8), tones)
    quick = breathing(random, count, mean_s, log_uniform(random, 0.008, 0.3))
    baroreflex = _wave(random, count, mean_s * random.uniform(0.05, 0.13), 0.3)
    quick += log_uniform(random, 0.004, 0.08) * baroreflex
    quick += log_uniform(random, 0.001, 0.04) * random.normal(size=count)
    if random.random() < 0.45:
        quick += slowings(random, count, log_uniform(random, 0.06, 0.45))
    slow = log_uniform(random, 0.005, 0.07) * wandering(random, count, log_uniform(random, 8, 90))
    logs = vagal * quick + np.sqrt(vagal) * slow
    if random.random() < 0.2:
        logs += np.minimum(vagal, 1) * strains(random, count)
    if animal and random.random() < 0.5:
        logs += _vagal_bursts(random, count)
    jitter_s = log_uniform(random, 0.0003, 0.007) * np.diff(random.normal(size=count + 1))
    return (level_s * np.exp(logs.clip(-0.9, 0.9)) + jitter_s).clip(0.26, 2.45)


def quickly_breathing(random: Generator, count: int) -> Floats:
    """Under four beats a breath, as when a slow heart pants: nearly as jagged as fibrillation."""
    wave = _wave(random, count, random.uniform(0.27, 0.46), random.choice([0.0, 0.0, 0.03]))
    slow = _wave(random, count, random.uniform(0.02, 0.12), random.choice([0.0, 0.3]))
    logs = log_uniform(random, 0.02, 0.12) * wave + log_uniform(random, 0.005, 0.06) * slow
    logs += log_uniform(random, 0.0002, 0.01) * random.normal(size=count)
    return random.uniform(0.6, 1.3) * np.exp(logs)


def fibrillation_intervals(random: Generator, count: int) -> Floats:
    """Each independent of the last, with a floor where the AV node is still refractory."""
    skew = log_uniform(random, 2, 20)
    draws = (random.gamma(skew, size=count) - skew) / np.sqrt(skew)
    drift = random.uniform(0, 0.06) * wandering(random, count, 60)
    return (log_uniform(random, 0.38, 1.2) * (1 + random.uniform(0.1, 0.27) * draws + drift)).clip(
        0.26
    )


def wandering(random: Generator, count: int, memory_beats: float) -> Floats:
    """Smooth noise with an SD of about 1."""
    pole, lead_in = np.exp(-2 / memory_beats), int(3 * memory_beats)
    series = signal.lfilter([1], [1, -2 * pole, pole**2], random.normal(size=count + lead_in))
    return series[lead_in:] / np.sqrt((1 + pole**2) / (1 - pole**2) ** 3)


def breathing(random: Generator, count: int, mean_s: float, depth: float) -> Floats:
    """Respiratory sinus arrhythmia in log intervals, from paced and smooth to free and abrupt."""
    breath_hz = log_uniform(random, 0.08, 0.32 / min(mean_s, 1))
    per_beat = min(breath_hz * mean_s, random.uniform(0.36, 0.46))
    irregular = random.choice([0.0, 0.05, 0.15, 0.3])
    if random.random() < 0.6 or per_beat > 0.27:
        wave = _wave(random, count, per_beat, irregular)
    else:  # The heart slows at once on breathing out, and quickens by degrees.
        phase = _phase(random, count, per_beat, irregular)
        wave = signal.sawtooth(phase, random.uniform(0.05, 0.35))
    wave += random.uniform(-0.1, 0.35) * wave**2
    return depth * wave * np.exp(irregular * wandering(random, count, 12)).clip(0.3, 1.5)


def slowings(random: Generator, count: int, size: float) -> Floats:
    """A sigh, a swallow or an arousal: some quickening, a sudden slowing, a gradual return."""
    logs, beat = np.zeros(count), np.arange(count)
    for start in random.integers(
        0, count, 1 + random.poisson(count / log_uniform(random, 15, 300))
    ):
        since = beat - start
        rise = ((since + 1) / random.choice([1, 1, 2, 3])).clip(0, 1)
        fading = np.exp(-since.clip(0) / log_uniform(random, 1.5, 12))
        logs += size * random.uniform(0.3, 1) * rise * fading
        if random.random() < 0.6:
            building = (1 + since / log_uniform(random, 4, 20)).clip(0, 1)
            logs -= min(size, 0.3) * random.uniform(0.2, 1) * building * (1 - rise)
    return logs.clip(-0.4, 0.5)


def strains(random: Generator, count: int) -> Floats:
    """A Valsalva manoeuvre or standing up: a long quickening, then an overshoot in a few beats."""
    logs = np.zeros(count)
    for start in range(random.integers(-30, min(count, 150)), count, random.integers(90, 500)):
        length, fall = random.integers(12, 50), random.uniform(0.1, 0.55)
        overshoot, release = fall * random.uniform(0.1, 1.3), log_uniform(random, 1, 8)
        beats = start + np.cumsum([0, length / 2, length / 2, release, 2, 8, 40])
        values = (0, -0.7 * fall, -fall, 0.6 * overshoot, overshoot, 0.5 * overshoot, 0)
        logs += np.interp(np.arange(count), beats, values)
    return logs


def _changes_of_load(random: Generator, count: int) -> Floats:
    """The mean interval through bouts of exercise and rests."""
    hold = random.integers(60, 700)
    levels_s = random.uniform(0.28, 0.55, count // hold + 2)
    levels_s[random.integers(2) :: 2] *= random.uniform(1, 2.2)
    wanted = np.log(np.repeat(levels_s, hold)[random.integers(hold) :][:count])
    pole = np.exp(-1 / log_uniform(random, 8, 90))
    return np.exp(wanted[0] + signal.lfilter([1 - pole], [1, -pole], wanted - wanted[0]))


def _vagal_bursts(random: Generator, count: int) -> Floats:
    """In a small animal the vagus can lengthen a few intervals by half."""
    share = log_uniform(random, 0.02, 0.4) * np.exp(wandering(random, count, 60))
    kicks = (random.random(count) < share) * random.uniform(0, random.uniform(0.1, 0.5), count)
    return signal.lfilter([1], [1, -random.uniform(0.1, 0.7)], kicks).clip(0, 0.55)


def _phase(random: Generator, count: int, per_beat: float, irregular: float) -> Floats:
    pace = per_beat * np.exp(irregular * wandering(random, count, 10))
    return 2 * np.pi * (random.random() + np.cumsum(pace.clip(0, 0.47)))


def _wave(random: Generator, count: int, per_beat: float, irregular: float) -> Floats:
    return np.sin(_phase(random, count, per_beat, irregular))
