"""A bout's onset, plateau and offset, and how quickly heart rate follows each."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import median_filter

from hrvworkbench.exercise.falls import falls_after, lowest_after
from hrvworkbench.exercise.least_squares import best_parameter
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.exercise.recovery.fall import median_rate
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.catalogue.cycles import FALL_DELAYS_S
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.spans import Span

_SHORTEST_FIT_S, _FIT_S, _LONGEST_FIT_S, _LEAD_S = 25, 180, 300, 30
_TAUS_S = np.geomspace(3, 600, 25)
_SEEN_TAUS, _SETTLED_TAUS, _DRIFTING_TAUS = 1.5, 3.0, 4.5
_SHORTEST_TAU_S, _USUAL_TAU_S, _LEAST_BPM = 6.0, 30.0, 10.0
_SHORTEST_PLATEAU_S, _PLATEAU_BPM = 30, 8.0
_DRIFT_BPM_PER_S, _STEEPEST_BPM_PER_S = 0.035, 0.1
_MOST_MISFIT, _USUAL_WANDER_BPM, _MOST_LOST = 0.15, 5.0, 0.25
_MEDIAN_S = 5.0


@dataclass(frozen=True, eq=False)
class Response:
    """An exponential approach from `start_s`. Without a τ, `fault` may say what is wrong."""

    start_s: float
    times_s: Floats
    fitted: Floats
    tau_s: float | None
    fault: str = ""


@dataclass(frozen=True, eq=False)
class Kinetics:
    on: Response | None
    off: Response | None
    offset_s: float
    plateau: Span | None = None
    plateau_bpm: float | None = None
    falls_bpm: dict[int, float] = field(default_factory=dict)

    @property
    def on_tau_s(self) -> float | None:
        return self.on.tau_s if self.on else None

    @property
    def off_tau_s(self) -> float | None:
        return self.off.tau_s if self.off else None

    @property
    def faults(self) -> tuple[str, ...]:
        sides = {"Rise": self.on, "Fall": self.off}
        return tuple(f"{name}: {side.fault}" for name, side in sides.items() if side and side.fault)


def find_kinetics(curve: RateCurve, marks: CycleMarks, next_start_s: float) -> Kinetics:
    """The fall is followed to `next_start_s` at the latest."""
    start, peak, end = map(curve.index, (marks.start_s, marks.peak_s, marks.end_s))
    latest = max(curve.index(next_start_s), end)
    offset = _offset(curve, start, peak, end)
    on = _rise(curve, start, max(peak, offset), offset)
    latest = min(latest, offset + _LONGEST_FIT_S, _renewed_rise(curve, end, latest))
    off = _response(curve, offset - 5, offset + 15, latest, rising=False)
    offset_s, falls_bpm = float(curve.times_s[offset]), {}
    for delay_s in (delay_s for delay_s in FALL_DELAYS_S if offset + delay_s <= latest):
        with suppress(Unavailable):
            rates = [median_rate(curve, offset_s + after_s, _MEDIAN_S) for after_s in (0, delay_s)]
            falls_bpm[delay_s] = rates[0] - rates[1]
    plateau = _plateau(curve, on, offset)
    level_bpm = float(np.median(curve.bpm[slice(*map(curve.index, plateau))])) if plateau else None
    return Kinetics(on, off, offset_s, plateau, level_bpm, falls_bpm)


def _offset(curve: RateCurve, start: int, peak: int, end: int) -> int:
    """The largest step down on the way to the valley."""
    falls = falls_after(curve, peak, start, end)
    depths_bpm = [curve.calm_bpm[fall] - lowest_after(curve, fall, end, _FIT_S) for fall in falls]
    return falls[int(np.argmax(depths_bpm))] if falls else peak


def _renewed_rise(curve: RateCurve, end: int, latest: int) -> int:
    bpm = curve.sustained_bpm[end : latest + 1]
    climbing = np.flatnonzero(bpm > bpm[0] + 10)
    return end + max(int(climbing[0]) - _LEAD_S, 0) if len(climbing) else latest


def _rise(curve: RateCurve, start: int, top: int, offset: int) -> Response | None:
    bpm = curve.sustained_bpm[start : top + 1]
    is_up = bpm > bpm[0] + np.clip(0.3 * (bpm.max() - bpm[0]), 5, 20)
    # The split that leaves most time below that level before it, and above it after it.
    clear = start + int(np.cumsum(np.where(is_up, 1, -1)).argmin())
    first = max(clear - 45, start - 10, 0)
    response = _response(curve, first, clear, min(clear + _FIT_S, offset), rising=True)
    if response and (response.tau_s or 0) > _FIT_S / _DRIFTING_TAUS:
        longer = _response(curve, first, clear, min(clear + _LONGEST_FIT_S, offset), rising=True)
        return longer if longer and longer.tau_s else response
    return response


def _response(curve: RateCurve, first: int, last: int, end: int, rising: bool) -> Response | None:
    """A level, and from a start between `first` and `last` an exponential. Indices are seconds."""
    if end - last < _SHORTEST_FIT_S / 2 or end - first < _SHORTEST_FIT_S:
        return None
    seconds = np.arange(max(first - (10 if rising else 3), 0), end + 1)
    seconds = seconds[~curve.holes.contains(curve.times_s[seconds])]
    if len(seconds) < _SHORTEST_FIT_S:
        return Response(float(curve.times_s[last]), np.empty(0), np.empty(0), None, "data lost")
    bpm, starts = curve.unsmoothed_bpm[seconds], np.arange(first, last + 1)
    start, tau_s, fitted = _best_fit(seconds, bpm, starts, drifts=False)
    if rising and end - start >= _DRIFTING_TAUS * tau_s:
        drifting = _best_fit(seconds, bpm, starts, drifts=True)
        # Heart rate creeps up under a constant load. What sinks is an overshoot.
        start, tau_s, fitted = drifting if drifting[1] < tau_s else (start, tau_s, fitted)
    start_s, end_s = curve.times_s[[max(start, 0), end]].tolist()
    changing = Span(start_s, min(start_s + _SETTLED_TAUS * tau_s, end_s))
    calm_bpm, lost_s, fault = curve.calm_bpm[seconds], curve.lost_s(changing), ""
    misfit_bpm = float(np.sqrt(np.mean((calm_bpm - fitted) ** 2)))
    change_bpm = (fitted[-1] - fitted[0]) * (1 if rising else -1)
    if lost_s > _MOST_LOST * changing.duration_s:
        fault = f"{lost_s:.0f} s of data lost"
    elif misfit_bpm > max(_MOST_MISFIT * change_bpm, _USUAL_WANDER_BPM):
        fault = "not exponential"
    is_seen = _SHORTEST_TAU_S < tau_s <= (end - start) / _SEEN_TAUS
    is_sure = is_seen and not fault and change_bpm > max(misfit_bpm / _MOST_MISFIT, _LEAST_BPM)
    times_s, fitted = curve.times_s[seconds[seconds >= start]], fitted[seconds >= start]
    return Response(start_s, times_s, fitted, tau_s if is_sure else None, fault)


def _best_fit(
    seconds: np.ndarray, bpm: Floats, starts: np.ndarray, drifts: bool
) -> tuple[int, float, Floats]:
    """The start, τ and the curve. Every start is tried at once for each τ."""
    elapsed_s, centred = (seconds - starts[:, None]).clip(0).astype(float), bpm - bpm.mean()

    def curves(log_tau: float) -> Floats:
        shapes = [-np.expm1(-elapsed_s / np.exp(log_tau)), *([elapsed_s / 100] if drifts else [])]
        basis = np.stack([item - item.mean(axis=1, keepdims=True) for item in shapes], axis=2)
        normal = basis.transpose(0, 2, 1) @ basis + 1e-9 * np.eye(len(shapes))
        return (basis @ np.linalg.solve(normal, (centred @ basis)[..., None]))[..., 0]

    def errors(log_tau: float) -> Floats:
        return np.sum((curves(log_tau) - centred) ** 2, axis=1)

    log_tau = best_parameter(lambda guess: float(errors(guess).min()), np.log(_TAUS_S))
    best = int(errors(log_tau).argmin())
    return int(starts[best]), float(np.exp(log_tau)), curves(log_tau)[best] + bpm.mean()


def _plateau(curve: RateCurve, on: Response | None, offset: int) -> Span | None:
    """From when the rise is done, until the offset or a change of level that is no drift."""
    if on is None:
        return None
    first = curve.index(on.start_s + _SETTLED_TAUS * (on.tau_s or _USUAL_TAU_S))
    bpm = curve.sustained_bpm[first:offset]
    if len(bpm) < _SHORTEST_PLATEAU_S:
        return None
    allowed_bpm = _PLATEAU_BPM + _DRIFT_BPM_PER_S * np.arange(len(bpm))
    is_away = abs(bpm - np.median(bpm[:60])) > allowed_bpm
    level_bpm = median_filter(bpm, 91, mode="nearest")
    is_away[30:-30] |= abs(level_bpm[60:] - level_bpm[:-60]) > _PLATEAU_BPM
    length = int(np.argmax(np.r_[is_away, True]))
    is_level = (
        length >= _SHORTEST_PLATEAU_S and np.ptp(bpm[:length]) < _STEEPEST_BPM_PER_S * length + 3
    )
    return Span(*curve.times_s[[first, first + length]].tolist()) if is_level else None
