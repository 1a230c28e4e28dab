"""Statistical time-domain measures (Task Force of the ESC and NASPE, 1996)."""

import numpy as np

from hrvworkbench.analysis.geometric import measure_geometry
from hrvworkbench.analysis.requirements import STEADY, STEADY_MS, need_count
from hrvworkbench.analysis.rhythm.rates import measure_average_rate
from hrvworkbench.analysis.turbulence_and_capacities import measure_capacities, measure_turbulence
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings.measures import TimeSettings
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

# A window or segment with less of its time covered is "mostly missing".
LEAST_COVERAGE = 0.5
_PULSE_FLOOR_MS = 20.0


def analyze_time(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    settings = stretch.settings.time
    measure_average_rate(stretch, findings)
    _measure_heart_rate(stretch, findings)
    values_ms = stretch.nn.values_ms
    findings.put("mean_nn_ms", values_ms.mean())
    findings.put("median_nn_ms", np.median(values_ms))
    findings.put("min_nn_ms", values_ms.min())
    findings.put("max_nn_ms", values_ms.max())

    series = stretch.measured
    with findings.attempt("sdnn_ms"):
        findings.put("sdnn_ms", sdnn_ms(series.values_ms))
    with findings.attempt("rmssd_ms", "ln_rmssd", "nnx_count", "pnnx_pct", "sdsd_ms"):
        _measure_differences(series.differences_ms, settings, findings)
    if stretch.recording.is_of_pulses and findings.measures.get("rmssd_ms", 99) < _PULSE_FLOOR_MS:
        findings.caution(
            ["rmssd_ms", "ln_rmssd", "sdsd_ms"],
            Code.FROM_PULSES.notice(
                "So small a value is near the scatter in the timing of pulses, and may read high."
            ),
        )
    with findings.attempt("sdnn_index_ms", "sdann_ms"):
        _measure_segments(series, stretch.spans, settings.segment_s, findings)
    measure_geometry(stretch, findings)
    measure_capacities(series, findings)
    measure_turbulence(stretch, findings)


def mean_hr_bpm(values_ms: Floats, settings: TimeSettings) -> float:
    if settings.mean_hr == "mean_nn":
        return float(60000 / values_ms.mean())
    return float(np.mean(60000 / values_ms))


def sdnn_ms(values_ms: Floats) -> float:
    need_count(len(values_ms), 2, "intervals")
    return _without_float_noise(values_ms.std(ddof=1))


def rmssd_ms(differences_ms: Floats) -> float:
    if not len(differences_ms):
        raise Unavailable(Code.DATA_LOST.notice("No two of the intervals are neighbours."))
    return _without_float_noise(np.sqrt(np.mean(differences_ms**2)))


def nnx_count(differences_ms: Floats, x_ms: float) -> int:
    """Strictly greater than x: float noise must not turn exactly 50 ms into more."""
    return int(np.count_nonzero(abs(differences_ms) > x_ms + STEADY_MS))


def _without_float_noise(spread_ms: float) -> float:
    return float(spread_ms) if spread_ms >= STEADY_MS else 0.0


def _measure_heart_rate(stretch: Stretch, findings: Findings) -> None:
    bpm = stretch.heart_rate.bpm
    if stretch.cleaned is None:
        findings.put("mean_hr_bpm", bpm.mean())
    else:
        findings.put("mean_hr_bpm", mean_hr_bpm(stretch.nn.values_ms, stretch.settings.time))
    with findings.attempt("min_hr_bpm", "max_hr_bpm"):
        count, means_bpm = stretch.settings.time.extreme_beats, bpm
        if stretch.cleaned is not None and count > 1:
            starts = stretch.nn.unbroken_starts(count)
            need_count(len(starts), 1, f"unbroken run of {count} intervals")
            means_bpm = np.convolve(bpm, np.full(count, 1 / count), "valid")[starts]
        findings.put("min_hr_bpm", means_bpm.min())
        findings.put("max_hr_bpm", means_bpm.max())
    with findings.attempt("sd_hr_bpm"):
        if stretch.cleaned is not None and stretch.settings.time.conventions == "kubios":
            bpm = 60000 / stretch.measured.values_ms
        findings.put("sd_hr_bpm", sdnn_ms(bpm))


def _measure_differences(
    differences_ms: Floats, settings: TimeSettings, findings: Findings
) -> None:
    rmssd = rmssd_ms(differences_ms)
    findings.put("rmssd_ms", rmssd)
    findings.put("ln_rmssd", np.log(rmssd) if rmssd else np.nan, STEADY)
    count = nnx_count(differences_ms, settings.nnx_ms)
    findings.put("nnx_count", count)
    findings.put("pnnx_pct", 100 * count / len(differences_ms))
    need_count(len(differences_ms), 2, "successive differences")
    findings.put("sdsd_ms", sdnn_ms(differences_ms))


def _measure_segments(series: NNSeries, spans: Spans, segment_s: float, findings: Findings) -> None:
    """Each span is cut into segments from its own start."""
    span = (np.searchsorted(spans.starts_s, series.times_s) - 1).clip(0)
    in_earlier_spans = np.r_[0, np.cumsum((spans.ends_s - spans.starts_s) // segment_s + 1)]
    within_span = ((series.times_s - spans.starts_s[span] - 1e-6) // segment_s).clip(0)
    number = (in_earlier_spans[span] + within_span).astype(int)
    counts = np.bincount(number)
    covered_s = np.bincount(number, series.times_s - series.starts_s)
    means_ms = np.bincount(number, series.values_ms) / counts.clip(1)
    squares = np.bincount(number, (series.values_ms - means_ms[number]) ** 2)
    kept = (covered_s >= LEAST_COVERAGE * segment_s) & (counts > 1)

    length = format_duration(segment_s)
    need_count(kept.sum(), 1, f"segment of {length}")
    findings.put(
        "sdnn_index_ms", _without_float_noise(np.sqrt(squares[kept] / (counts[kept] - 1)).mean())
    )
    need_count(kept.sum(), 2, f"segments of {length}")
    findings.put("sdann_ms", sdnn_ms(means_ms[kept]))
