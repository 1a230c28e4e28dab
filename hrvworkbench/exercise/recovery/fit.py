"""The exponential fit of a recovery (Asselin 2005)."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.requirements import need_count, need_duration, need_variation
from hrvworkbench.exercise.least_squares import best_parameter
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.exercise.recovery.confidence import margin_of_last
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.spans import Span

_LEAST_S, _LEAST_READINGS = 30.0, 6
_SHORTEST_TAU_S = 2.0
_LONGEST_TAU = 10.0  # Times the length of the data: no different from a line.
_SUPPORTED_TAU = 0.5  # Two time constants show 86 % of the recovery.
_MOST_SAMPLES = 40_000


@dataclass(frozen=True, eq=False)
class ExponentialFit:
    """value = level + amplitude·exp(−t/τ), with t from the first of `times_s`.

    The values are in ms for the fit on intervals, and in bpm for that on heart rate.
    """

    times_s: Floats
    values: Floats
    fitted: Floats
    level: float
    amplitude: float
    tau_s: float
    # The 95 % confidence interval. None where the data set no limit to τ, which is then no result.
    tau_limits_s: tuple[float, float] | None

    @property
    def residuals(self) -> Floats:
        return self.values - self.fitted

    @property
    def r_squared(self) -> float:
        return float(1 - np.mean(self.residuals**2) / self.values.var())

    @property
    def is_supported(self) -> bool:
        """Whether the recovery was recorded for long enough to show this τ."""
        return bool(self.tau_s <= _SUPPORTED_TAU * np.ptp(self.times_s))

    def scaled(self, values: Floats) -> Floats:
        """On the scale on which the data run from 0 to 1."""
        return (values - self.values.min()) / np.ptp(self.values)


def stepped_intervals(curve: RateCurve, span: Span, rate_hz: float) -> tuple[Floats, Floats]:
    """Even times, and the interval in ms that was under way at each. Holes are left out."""
    readings = curve.measured
    end_s = min(span.end_s, readings.times_s[-1])
    step_s = max(1 / rate_hz, span.duration_s / _MOST_SAMPLES)
    times_s = np.arange(max(span.start_s, readings.times_s[0]), end_s, step_s)
    times_s = times_s[~curve.holes.contains(times_s)]
    need_duration(len(times_s) * step_s, _LEAST_S, "of recovery")
    need_count(len(readings.bpm[curve.between(span)]), _LEAST_READINGS, "readings in the recovery")
    intervals_ms = 60000 / readings.bpm.take(readings.times_s.searchsorted(times_s), mode="clip")
    need_variation(intervals_ms)
    return times_s, intervals_ms


def fit_intervals(times_s: Floats, intervals_ms: Floats, weighted: bool) -> ExponentialFit:
    """Weights take the scatter to grow with the square of the interval, as it does if it is
    constant in bpm. The thesis gives all samples the same weight.
    """
    fit = fit_exponential(times_s, intervals_ms, rising=True)
    if not weighted:
        return fit
    weights = fit.fitted.clip(intervals_ms.min()) ** -4.0
    return fit_exponential(times_s, intervals_ms, rising=True, weights=weights)


def fit_exponential(
    times_s: Floats, values: Floats, rising: bool, weights: Floats | None = None
) -> ExponentialFit:
    """Least squares. Level and amplitude follow from τ, so only τ is searched for."""
    elapsed_s = times_s - times_s[0]
    shares = np.full(len(values), 1 / len(values)) if weights is None else weights / weights.sum()
    centred = values - shares @ values

    def solve(log_tau: float) -> tuple[float, Floats]:
        decay = np.exp(-elapsed_s / np.exp(log_tau))
        decay -= shares @ decay
        amplitude = float(shares @ (decay * centred) / (shares @ decay**2))
        return amplitude, centred - amplitude * decay

    candidates = np.linspace(np.log(_SHORTEST_TAU_S), np.log(_LONGEST_TAU * elapsed_s[-1]), 30)
    log_tau = best_parameter(lambda guess: float(shares @ solve(guess)[1] ** 2), candidates)
    amplitude, residuals = solve(log_tau)
    if (amplitude < 0) != rising:
        raise Unavailable(
            Code.EXERCISE_UNSUITED.notice("Heart rate does not fall in the recovery phase.")
        )

    tau_s, fitted = float(np.exp(log_tau)), values - residuals
    limits_s = None
    if candidates[0] < log_tau < candidates[-1]:
        decay = np.exp(-elapsed_s / tau_s)
        by_log_tau = amplitude * decay * elapsed_s / tau_s
        gradients = np.column_stack([np.ones(len(decay)), decay, by_log_tau])
        margin = margin_of_last(elapsed_s, gradients, residuals, shares)
        if margin < np.ptp(candidates):
            limits_s = tau_s * float(np.exp(-margin)), tau_s * float(np.exp(margin))
    level = float(fitted[0] - amplitude)
    return ExponentialFit(times_s, values, fitted, level, amplitude, tau_s, limits_s)
