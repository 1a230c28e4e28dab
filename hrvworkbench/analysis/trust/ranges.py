"""Where each main measure may truly lie, given the doubtful beats and the lost time.

The doubt is found by measuring again with every doubtful interval left out, and with each one
kept. Lost time adds the chance that the missing beats differed from those that were seen.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import exp, hypot, log, sqrt

import numpy as np

from hrvworkbench.analysis.dfa import dfa_alpha
from hrvworkbench.analysis.spectra.welch_and_burg import windowed_welch
from hrvworkbench.analysis.time_domain import nnx_count, rmssd_ms, sdnn_ms
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.catalogue.frequency import METHODS
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.preprocessing.stretch import Stretch

# Standard errors to either side, for nine cases in ten.
_SPREADS = 1.645
_SEGMENT_COUNT = 20
# In natural log units for five minutes wholly lost, from holes cut into clean recordings.
_HF_LOSS, _LF_LOSS_A_BEAT, _MOST_LF_LOSS, _ALPHA_LOSS = 0.55, 0.4, 1.1, 0.25
_REFERENCE_BEATS = 350
_TINY = 1e-9
_WIDE = Code.DOUBTFUL_BEATS.notice("Doubtful or lost beats make it uncertain.")


@dataclass(frozen=True)
class Ranged:
    value: Callable[[Stretch], float]
    # Half the range that lost time alone gives; a log ratio if `relative`, else in the unit.
    loss: Callable[[Stretch], float]
    relative: bool
    # A range that reaches further than this from the value earns the measure a caution.
    wide: float
    derived: tuple[str, ...] = ()


def add_ranges(stretch: Stretch, findings: Findings) -> None:
    for key in filter(findings.measures.__contains__, RANGED):
        with suppress(Unavailable):
            ranged, value = RANGED[key], findings.measures[key]
            below, above = reach(stretch, ranged)
            if ranged.relative:
                findings.ranges[key] = value * exp(-below), value * exp(above)
            else:
                most = 100.0 if key.endswith("_pct") else np.inf
                findings.ranges[key] = max(value - below, min(value, 0.0)), min(value + above, most)
            if max(below, above) > ranged.wide:
                findings.caution([key, *ranged.derived], _WIDE)


def reach(stretch: Stretch, ranged: Ranged) -> tuple[float, float]:
    """How far below and above the value the truth may lie. Raises Unavailable without a value."""
    below, above = doubt(stretch, ranged)
    loss = ranged.loss(stretch) if lost_share(stretch) else 0.0
    return hypot(below, loss), hypot(above, loss)


def doubt(stretch: Stretch, ranged: Ranged) -> tuple[float, float]:
    """The part of `reach` that reviewing the beats would take away."""
    if not stretch.alternatives:
        return 0.0, 0.0
    value, shifts = stretch.once(ranged.value), [0.0]
    for alternative in stretch.alternatives:
        try:
            other = alternative.once(ranged.value)
        except Unavailable:  # Too little is beyond doubt to give the measure at all.
            shifts += [-3 * ranged.wide, 3 * ranged.wide]
        else:
            shifts.append(
                log((other + _TINY) / (value + _TINY)) if ranged.relative else other - value
            )
    return -min(shifts), max(shifts)


def lost_share(stretch: Stretch) -> float:
    """Of the time from the first beat to the last, what no interval as recorded covers."""
    return stretch.once(_lost_share)


def _lost_share(stretch: Stretch) -> float:
    series, cleaned = stretch.nn, stretch.cleaned
    assert cleaned is not None
    times_s, part = cleaned.beats.times_s, stretch.intervals
    ends_s = (
        min(times_s[part.start], series.starts_s[0]),
        max(times_s[part.stop], series.times_s[-1]),
    )
    lengths_s = series.times_s - series.starts_s
    if cleaned.settings.correction.method != "none":
        lengths_s = lengths_s[~series.corrected]
    # Before the first beat and after the last, only noise and gaps count as lost.
    unread = (cleaned.beats.noise | stretch.recording.gaps).within(stretch.span)
    whole_s = max([ends_s[1], *unread.ends_s[-1:]]) - min([ends_s[0], *unread.starts_s[:1]])
    if stretch.breaks:
        # Nor are the parts of intervals at the joins lost, any more than those at the ends.
        own = stretch.flags != Flag.GAP
        measured = Spans(times_s[:-1][part][own], times_s[1:][part][own])
        whole_s = (measured | stretch.inside(unread)).total_s
    return min(round(1 - float(lengths_s.sum() / whole_s), 6), 0.99)


def _error_of_mean(terms: Floats, lost: float) -> float:
    """Between the mean of these terms and that with the lost ones too.

    Neighbouring terms are alike, so the spread is taken between segments.
    """
    count = min(_SEGMENT_COUNT, len(terms))
    if count < 2:
        return float(np.mean(terms))
    edges = np.linspace(0, len(terms), count + 1).astype(int)
    means = np.add.reduceat(terms, edges[:-1]) / np.diff(edges)
    return _SPREADS * float(means.std(ddof=1)) * sqrt(lost / count)


def lost_steps(stretch: Stretch) -> float:
    """The share of successive differences lost. A hole costs one more than it does intervals."""
    series = stretch.nn
    return 1 - (1 - lost_share(stretch)) * float(series.joined.mean())


def _rmssd(stretch: Stretch) -> float:
    return rmssd_ms(stretch.measured.differences_ms)


def _rmssd_loss(stretch: Stretch) -> float:
    squares = stretch.measured.differences_ms**2
    return _error_of_mean(squares, lost_steps(stretch)) / (2 * squares.mean() + _TINY)


def _sdnn(stretch: Stretch) -> float:
    return sdnn_ms(stretch.measured.values_ms)


def _sdnn_loss(stretch: Stretch) -> float:
    values_ms = stretch.measured.values_ms
    squares = (values_ms - values_ms.mean()) ** 2
    return _error_of_mean(squares, lost_share(stretch)) / (2 * squares.mean() + _TINY)


def _pnnx(stretch: Stretch) -> float:
    _rmssd(stretch)  # Raises where no two intervals are neighbours.
    steps_ms = stretch.measured.differences_ms
    return 100 * nnx_count(steps_ms, stretch.settings.time.nnx_ms) / len(steps_ms)


def _pnnx_loss(stretch: Stretch) -> float:
    large = abs(stretch.measured.differences_ms) > stretch.settings.time.nnx_ms
    return _error_of_mean(100.0 * large, lost_steps(stretch))


def _sd1(stretch: Stretch) -> float:
    return sdnn_ms(stretch.measured.differences_ms) / sqrt(2)


def _band_powers(stretch: Stretch) -> tuple[float, float]:
    spectrum, bands = (
        windowed_welch(stretch).spectrum,
        stretch.settings.bands,
    )
    return float(spectrum.power_between(*bands.lf_hz)), float(spectrum.power_between(*bands.hf_hz))


def _lf(stretch: Stretch) -> float:
    return stretch.once(_band_powers)[0]


def _hf(stretch: Stretch) -> float:
    return stretch.once(_band_powers)[1]


def _scaled_loss(stretch: Stretch) -> float:
    """Errors grow with the root of the lost share, and average out over a longer stretch."""
    lost = lost_share(stretch)
    longer = min(len(stretch.nn) / (1 - lost) / _REFERENCE_BEATS, _SEGMENT_COUNT)
    return sqrt(lost / longer)


def _hf_loss(stretch: Stretch) -> float:
    # A replaced interval is smoother than a real one, and no spectrum makes up for that.
    return hypot(_HF_LOSS * _scaled_loss(stretch), float(stretch.nn.corrected.mean()))


def _lf_loss(stretch: Stretch) -> float:
    series, lost = stretch.nn, lost_share(stretch)
    holes = int(np.sum(~series.joined | (series.corrected[1:] & ~series.corrected[:-1])))
    beats_a_hole = len(series) * lost / (1 - lost) / max(holes, 1)
    return min(_LF_LOSS_A_BEAT * sqrt(beats_a_hole), _MOST_LF_LOSS) * _scaled_loss(stretch)


def _alpha1(stretch: Stretch) -> float:
    return dfa_alpha(stretch.measured, stretch.settings.dfa.short_beats)


def _alpha1_loss(stretch: Stretch) -> float:
    """Even one hole moves all the boxes after it, so this has a floor."""
    series, largest = stretch.nn, stretch.settings.dfa.short_beats[1]
    boxed = len(series.box_starts(largest)) * largest
    lost = 1 - (1 - lost_share(stretch)) * boxed / len(series)
    return _ALPHA_LOSS * sqrt((0.15 + lost) * _REFERENCE_BEATS / max(boxed, 1) / 2)


def _band(method: str, band: str) -> Ranged:
    """All three spectra take the relative range of Welch's."""
    ends = (f"{band}_ln_ms2", f"{band}_pct", "lf_nu", "hf_nu", "lf_hf_ratio")
    value, loss = (_lf, _lf_loss) if band == "lf" else (_hf, _hf_loss)
    return Ranged(value, loss, True, log(1.4), tuple(f"{method}_{end}" for end in ends))


RANGED = {
    "rmssd_ms": Ranged(_rmssd, _rmssd_loss, True, log(1.2), ("ln_rmssd", "sdsd_ms")),
    "sdnn_ms": Ranged(_sdnn, _sdnn_loss, True, log(1.2)),
    "pnnx_pct": Ranged(_pnnx, _pnnx_loss, False, 5, ("nnx_count",)),
    "sd1_ms": Ranged(_sd1, _rmssd_loss, True, log(1.2), ("sd1_sd2_ratio", "sd2_sd1_ratio")),
    "dfa_alpha1": Ranged(_alpha1, _alpha1_loss, False, 0.2),
    **{f"{method}_{band}_ms2": _band(method, band) for method in METHODS for band in ("lf", "hf")},
}
