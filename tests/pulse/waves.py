"""Pulse waves that are laid out by hand, and pass through no filter."""

import numpy as np

import hrvworkbench as hw
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.pulse.upstrokes import Upstrokes
from hrvworkbench.pulse.wave import Wave


def source_of(samples, rate_hz=100):
    return hw.from_pulse(samples, rate_hz).pulse


def wave_through(values, dead=(), scale=1.0):
    """A hundred samples are a human's second."""
    return Wave(values, 100 / scale, Span(0, len(values) * scale / 100), Spans.of(dead), scale)


def wave_of(slopes, **more):
    wave = wave_through(np.cumsum(slopes), **more)
    vars(wave)["slopes"] = np.array(slopes, float)
    return wave


def wave_rising_at(sizes, **more):
    """From the size of the rise at each time, in a human's seconds."""
    slopes = np.zeros(round(100 * max(sizes, default=1)) + 70)
    for time_s, size in sizes.items():
        slopes[round(100 * time_s) + np.arange(-2, 3)] = size * np.array([1, 3, 4, 3, 1])
    return wave_of(slopes, **more)


def pulses_at(positions, heights=1.0):
    places = np.round(positions).astype(int)
    return Upstrokes(places, places, np.array(positions, float), heights * np.ones(len(places)))
