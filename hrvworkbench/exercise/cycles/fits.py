"""The six curves of a cycle."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from hrvworkbench.exercise.least_squares import best_parameter
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.catalogue.cycles import PARTS, Part
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span

_LEAST_POINTS = 3
_NOTABLE_LOSS_S = 2.0
_MOST_LOST = 0.5
# Over one part, an exponential may grow or shrink by up to e to this power.
_GROWTHS = np.sinh(np.linspace(-3.7, 3.7, 31))
_LEAST_GROWTH = 1e-3
# A curve this slow in both ways is a plateau, whose τ follows from the least drift.
_FLAT_TAU_LENGTHS, _FLAT_BPM_PER_S = 5.0, 0.1
_NO_POINTS = HeartRate(np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class PartFit:
    """`value` is the slope or time constant. Where it is None, a flag says why."""

    part: Part
    span: Span
    flags: tuple[str, ...]
    value: float | None = None
    mse_bpm2: float | None = None
    fitted: HeartRate = field(default=_NO_POINTS)
    dropped: HeartRate = field(default=_NO_POINTS)


@dataclass(frozen=True, eq=False)
class _Shape:
    rate: float  # The slope, or the factor of x in the exponent.
    bpm: Floats
    used: Bools


def fit_parts(
    curve: RateCurve, rise: tuple[Span, float], fall: tuple[Span, float], settings: CycleSettings
) -> tuple[PartFit, ...]:
    """Each side comes with the rate at its top."""
    thirds = _thirds_by_count if settings.procedure == "published" else _thirds_by_time
    pieces = [(*third, top_bpm) for side, top_bpm in (rise, fall) for third in thirds(curve, side)]
    return tuple(
        _fit_part(part, curve, *piece, settings) for part, piece in zip(PARTS, pieces, strict=True)
    )


def _thirds_by_time(curve: RateCurve, side: Span) -> list[tuple[Span, slice]]:
    spans = [Span(*ends) for ends in pairwise(np.linspace(*side, 4).tolist())]
    return [(span, curve.between(span)) for span in spans]


def _thirds_by_count(curve: RateCurve, side: Span) -> list[tuple[Span, slice]]:
    """Equal counts, rounded up: the last third may run up to two beats past the end."""
    times_s, beats = curve.measured.times_s, curve.between(side)
    count = math.ceil((beats.stop - beats.start) / 3)
    if not count:
        return _thirds_by_time(curve, side)
    firsts = beats.start + count * np.arange(4)
    borders_s = [side.start_s, *times_s.take(firsts[1:3], mode="clip").clip(*side).tolist()]
    spans = map(Span, borders_s, [*borders_s[1:], side.end_s])
    return list(zip(spans, map(slice, firsts, firsts[1:]), strict=True))


def _fit_part(
    part: Part,
    curve: RateCurve,
    span: Span,
    points: slice,
    peak_bpm: float,
    settings: CycleSettings,
) -> PartFit:
    times_s, bpm = curve.measured.times_s[points], curve.measured.bpm[points]
    published, lost_s = settings.procedure == "published", curve.lost_s(span)
    flags = [f"{lost_s:.0f} s of data lost"] if lost_s >= _NOTABLE_LOSS_S else []
    x = np.arange(len(bpm), dtype=float) if published else times_s - times_s[:1]

    def fit(used: Bools) -> _Shape | None:
        if published and part.from_peak:
            used = used & (bpm < peak_bpm)
        if used.sum() < _LEAST_POINTS:
            return None
        return _fit_shape(part, x, bpm, used, peak_bpm, published)

    shape = fit(np.ones(len(bpm), bool))
    if shape is None or (not published and lost_s > _MOST_LOST * span.duration_s):
        return PartFit(part, span, (*flags, "too few points"))
    if part.rising and settings.outlier_sd:
        residuals = bpm - shape.bpm
        limit_bpm = settings.outlier_sd * residuals[shape.used].std(ddof=1)
        shape = fit(abs(residuals - residuals[shape.used].mean()) <= limit_bpm) or shape

    mse_bpm2 = float(np.mean((bpm - shape.bpm)[shape.used] ** 2))
    calm_bpm = np.interp(times_s, curve.times_s, curve.bpm)
    judged_bpm2 = (
        mse_bpm2 if published else min(float(np.mean((calm_bpm - shape.bpm) ** 2)), mse_bpm2)
    )
    if judged_bpm2 > settings.poor_fit_bpm2:
        flags.append("poor fit")
    value = shape.rate if part.is_line else _time_constant(part, shape.rate, float(np.ptp(x)))
    if value is None:
        flags.append("no time constant fits")
    elif not part.is_line and _is_flat(value / np.ptp(x), shape.bpm, times_s):
        flags.append("too flat for a time constant")
        value = value if published else None
    dropped = HeartRate(times_s[~shape.used], bpm[~shape.used])
    return PartFit(
        part, span, tuple(flags), value, mse_bpm2, HeartRate(times_s, shape.bpm), dropped
    )


def _fit_shape(
    part: Part, x: Floats, bpm: Floats, used: Bools, peak_bpm: float, by_logarithm: bool
) -> _Shape:
    if part.is_line:
        slope, intercept = np.polyfit(x[used], bpm[used], 1)
        return _Shape(float(slope), intercept + slope * x, used)
    y = peak_bpm - bpm if part.from_peak else bpm
    if by_logarithm:
        rate, log_size = np.polyfit(x[used], np.log(y[used]), 1)
        size = np.exp(log_size)
    else:
        rate, size = _least_squares_exponential(x[used], y[used], float(np.ptp(x)))
    fitted = size * np.exp(rate * x)
    return _Shape(float(rate), peak_bpm - fitted if part.from_peak else fitted, used)


def _least_squares_exponential(x: Floats, y: Floats, length: float) -> tuple[float, float]:
    """Rate and size of y = size·exp(rate·x)."""

    def solve(growth: float) -> tuple[float, float]:
        shape = np.exp(growth * x / length)
        size = float(shape @ y / (shape @ shape))
        return size, float(np.sum((y - size * shape) ** 2))

    growth = best_parameter(lambda guess: solve(guess)[1], _GROWTHS)
    return growth / length, solve(growth)[0]


def _is_flat(tau_lengths: float, fitted_bpm: Floats, times_s: Floats) -> bool:
    is_slow = np.ptp(fitted_bpm) < _FLAT_BPM_PER_S * np.ptp(times_s)
    return bool(is_slow and tau_lengths > _FLAT_TAU_LENGTHS)


def _time_constant(part: Part, rate: float, length: float) -> float | None:
    """None where the curve is flat, runs the wrong way, or is no more than a step."""
    grows = part.rising != part.from_peak
    signed = rate if grows else -rate
    return 1 / signed if _LEAST_GROWTH < signed * length < 0.999 * _GROWTHS[-1] else None
