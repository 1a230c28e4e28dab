"""The heart rate of all beats: its average, and its course over a few beats at a time."""

import numpy as np

from hrvworkbench.analysis.rhythm.heartbeats import Heartbeats, heartbeats
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.stretch import Stretch

_NOTICEABLE_SHARE = 0.05


def average_bpm(beats: Heartbeats, counted: Bools | None = None) -> float:
    lengths_s = beats.lengths_s[beats.believed if counted is None else counted]
    if not len(lengths_s):
        raise Unavailable(Code.NO_BEATS.notice("No beats could be read."))
    return float(60 * len(lengths_s) / lengths_s.sum())


def running_bpm(beats: Heartbeats, count: int) -> Floats:
    """For each interval, the rate of the `count` around it; NaN unless all are believed."""
    rates_bpm = np.full(len(beats.believed), np.nan)
    if len(rates_bpm) >= count:
        doubted_so_far = np.r_[0, np.cumsum(~beats.believed)]
        whole = doubted_so_far[count:] == doubted_so_far[:-count]
        spans_s = beats.times_s[count:] - beats.times_s[:-count]
        rates_bpm[count // 2 :][: len(whole)] = np.where(whole, 60 * count / spans_s, np.nan)
    return rates_bpm


def measure_average_rate(stretch: Stretch, findings: Findings) -> None:
    with findings.attempt("average_hr_bpm"):
        if stretch.cleaned is None:
            findings.put("average_hr_bpm", stretch.heart_rate.bpm.mean())
            return
        beats = stretch.once(heartbeats)
        findings.put("average_hr_bpm", bpm := average_bpm(beats))
        as_stored_bpm = average_bpm(beats, beats.readable)
        if abs(as_stored_bpm / bpm - 1) > _NOTICEABLE_SHARE:
            findings.caution(
                ["average_hr_bpm"],
                Code.DOUBTFUL_BEATS.notice(
                    "Intervals that look like lost or false beats were left out. If they are true, "
                    f"the rate is {as_stored_bpm:.0f} bpm."
                ),
            )
