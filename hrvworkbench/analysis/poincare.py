"""The Poincaré plot of each interval against the next."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.requirements import STEADY, need_count
from hrvworkbench.analysis.time_domain import sdnn_ms
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.preprocessing.stretch import Stretch

_LEAST_PAIRS = 20


@dataclass(frozen=True, eq=False)
class PoincarePairs:
    earlier_ms: Floats
    later_ms: Floats
    shared_beats_s: Floats


def analyze_poincare(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    series = stretch.measured
    earlier_ms, later_ms = series.values_ms[:-1][series.joined], series.values_ms[1:][series.joined]
    findings.details.append(PoincarePairs(earlier_ms, later_ms, series.times_s[:-1][series.joined]))
    need_count(len(earlier_ms), _LEAST_PAIRS, "pairs of neighbouring intervals")
    sd1_ms = sdnn_ms(later_ms - earlier_ms) / np.sqrt(2)
    # Brennan et al. 2001, as in Kubios and HRVAS. An interval with no neighbour takes no part.
    paired = np.r_[series.joined, False] | np.r_[False, series.joined]
    sd2_ms = np.sqrt(max(2 * sdnn_ms(series.values_ms[paired]) ** 2 - sd1_ms**2, 0))
    findings.put("sd1_ms", sd1_ms)
    findings.put("sd2_ms", sd2_ms)
    findings.put(
        "sd1_sd2_ratio",
        sd1_ms / sd2_ms if sd2_ms else np.nan,
        Code.NO_VARIATION.notice("SD2 is zero.") if sd1_ms else STEADY,
    )
    findings.put(
        "sd2_sd1_ratio",
        sd2_ms / sd1_ms if sd1_ms else np.nan,
        Code.NO_VARIATION.notice("SD1 is zero.") if sd2_ms else STEADY,
    )
    findings.put("ellipse_area_ms2", np.pi * sd1_ms * sd2_ms)
