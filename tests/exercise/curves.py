"""Heart rates drawn by hand. No smoothing blurs them, so landmarks are known to the second."""

from dataclasses import replace

import numpy as np

from hrvworkbench.exercise.loads import LoadCurve
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.signals import POWER, HeartRate, Load
from hrvworkbench.model.spans import Spans


class SharpCurve(RateCurve):
    bpm = calm_bpm = sustained_bpm = property(lambda self: self.unsmoothed_bpm)


def lines(*knots):
    """A value a second, along straight lines between (second, value)."""
    return np.interp(np.arange(knots[-1][0] + 1), *np.transpose(knots))


def levels(*steps):
    """A value a second, from (value, seconds) in turn."""
    return np.concatenate([np.full(seconds, float(value)) for value, seconds in steps])


def sharp(bpm, holes=(), noise=(), start_s=0.0):
    times_s, holes = start_s + np.arange(len(bpm), dtype=float), Spans.of(holes)
    read = ~holes.contains(times_s)
    return SharpCurve(HeartRate(times_s[read], bpm[read]), times_s, bpm, holes, Spans.of(noise))


def drawn(*knots, **more):
    return sharp(lines(*knots), **more)


def stepped(*steps, **more):
    return sharp(levels(*steps), **more)


def power(*steps):
    watts = levels(*steps)
    return LoadCurve(POWER, np.arange(len(watts), dtype=float), watts)


def with_loads(recording, *loads):
    """Each load is a kind, times and values."""
    return replace(recording, loads=tuple(Load(*load) for load in loads))


def bout_bpm(rise_bpm=80, on_s=20, off_s=50, work_s=300):
    """From 80 bpm, exponentially up from second 100 and down again after the work."""
    seconds = np.arange(801.0) - 100
    up_bpm = rise_bpm * (1 - np.exp(-seconds.clip(0, work_s) / on_s))
    return 80 + up_bpm * np.exp(-(seconds - work_s).clip(0) / off_s)
