"""The simulated recordings that the start screen offers."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import chain_intervals
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.exercise import cycles_session, stress_test
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg

_ECG_RATE_HZ = 500


@dataclass(frozen=True)
class Example:
    title: str
    about: str
    make: Callable[[], Recording]


def resting_ecg() -> Recording:
    times_s = 0.6 + np.cumsum(resting_intervals(358, seed=3)) / 1000
    beats = with_premature_beats(times_s, ventricular=(7, 190), supraventricular=(95, 301))
    breathing = 1 + 0.06 * np.sin(2 * np.pi * 0.25 * beats.times_s)
    samples = simulate_ecg(beats, _ECG_RATE_HZ, beat_gains=breathing)
    moving = slice(230 * _ECG_RATE_HZ, 233 * _ECG_RATE_HZ)
    shaking = np.random.default_rng(0).normal(size=3 * _ECG_RATE_HZ)
    samples[moving] += (
        0.25 * np.convolve(shaking, np.hanning(25), "same") * np.hanning(len(shaking))
    )
    ecg = Signal.from_samples(samples, _ECG_RATE_HZ, "II", "mV")
    return Recording("Resting ECG", "Simulated", channels=(ecg,), main_channel=0).reviewed(
        settings=preset()
    )


def holter_day() -> Recording:
    """From 08:00, asleep from about 23:00 to 07:00, with a walk in the afternoon."""
    resting_ms = resting_intervals(26 * 3600, seed=1)
    intervals_ms = resting_ms
    for _ in range(5):  # The hour of each beat depends on the intervals before it.
        hour = 8 + np.cumsum(intervals_ms) / 3.6e6
        asleep = (np.tanh(3 * (hour - 23.2)) - np.tanh(5 * (hour - 30.9))) / 2
        pottering = 0.2 * (1 + np.sin(2.7 * hour) * np.sin(4.3 * hour)) * (1 - asleep)
        mean_ms = 790 + 190 * asleep - 210 * (np.exp(-(((hour - 16) / 0.4) ** 2)) + pottering)
        intervals_ms = mean_ms + (resting_ms - 850) * (mean_ms / 850) ** 2
    recording = _of_intervals(
        "Holter day", intervals_ms[np.cumsum(intervals_ms) <= 86400e3], "holter"
    )
    return replace(recording, start=UNDATED.replace(hour=8))


def _of_intervals(name: str, intervals_ms: Floats, preset_name: str) -> Recording:
    beats, _ = chain_intervals(intervals_ms)
    return Recording(name, "Simulated", beats=beats).reviewed(settings=preset(preset_name))


EXAMPLES = {
    "ecg": Example(
        "Resting ECG", "Six minutes, with premature beats and a burst of noise.", resting_ecg
    ),
    "holter": Example("Holter day", "24 hours of intervals, with a night's sleep.", holter_day),
    "stress_test": Example(
        "Stress test",
        "Rest, standing, a rising load and recovery.",
        lambda: _of_intervals(
            "Stress test", stress_test(artefact_share=0.004).intervals_ms, "exercise"
        ),
    ),
    "cycles": Example(
        "Exercise cycles",
        "Five bursts of a minute, each followed by rest.",
        lambda: _of_intervals(
            "Exercise cycles", cycles_session(artefact_share=0.004).intervals_ms, "exercise"
        ),
    ),
}
