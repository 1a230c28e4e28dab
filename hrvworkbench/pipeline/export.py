"""Export a stretch's series at each step of the pipeline."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.preprocessing.stretch import NO_SINGLE_BEATS, Stretch
from hrvworkbench.storage import series_files as export

_RR_RESOLUTION_HZ = 1000


@dataclass(frozen=True)
class SeriesExport:
    title: str
    suffix: str
    write: Callable[[Stretch, Cleaned, Path], None]


def _as_loaded(stretch: Stretch, cleaned: Cleaned) -> tuple[Floats, Floats]:
    times_s = cleaned.original.times_s
    stored = ~stretch.recording.gaps.overlaps(times_s[:-1], times_s[1:])
    return times_s[1:][stored], cleaned.original.intervals_ms[stored]


def _loaded(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    export.write_intervals(target, *_as_loaded(stretch, cleaned), (), stretch.recording.sources)


def _intervals(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    export.write_intervals_only(target, _as_loaded(stretch, cleaned)[1], stretch.recording.sources)


def _processed(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    series = stretch.detrended
    status = np.where(series.corrected, "corrected", Flag.GOOD.words).tolist()
    export.write_intervals(
        target, series.times_s, series.values_ms, status, stretch.recording.sources
    )


def _resampled(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    even = stretch.even_detrended
    export.write_even(
        target, even.times_s[even.valid], even.values_ms[even.valid], stretch.recording.sources
    )


def _marked_beats(stretch: Stretch, cleaned: Cleaned) -> Beats:
    """Neither format can exclude an interval, so its middle is marked as noise."""
    beats, excluded = cleaned.beats, cleaned.edited.excluded
    starts_s, lengths_s = beats.times_s[:-1][excluded], beats.intervals_ms[excluded] / 1000
    middles = Spans(starts_s + lengths_s / 4, starts_s + 3 * lengths_s / 4)
    return replace(beats, noise=beats.noise | stretch.recording.gaps | middles)


def _beats(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    export.write_beats_csv(target, _marked_beats(stretch, cleaned), stretch.recording.sources)


def _annotations(stretch: Stretch, cleaned: Cleaned, target: Path) -> None:
    ecg = stretch.recording.ecg
    rate_hz = _RR_RESOLUTION_HZ if ecg is None else ecg.rate_hz
    export.write_beats_wfdb(
        target, _marked_beats(stretch, cleaned), rate_hz, stretch.recording.sources
    )


SERIES_EXPORTS = {
    "loaded": SeriesExport("Intervals as loaded, with times", ".csv", _loaded),
    "intervals": SeriesExport("Intervals only", ".txt", _intervals),
    "processed": SeriesExport("Processed intervals", ".csv", _processed),
    "resampled": SeriesExport("Evenly resampled series", ".csv", _resampled),
    "beats": SeriesExport("Edited beats as CSV", ".csv", _beats),
    "annotations": SeriesExport("Edited beats as WFDB annotations", ".hrv", _annotations),
}


def export_series(stretch: Stretch, kind: str, target: Path) -> None:
    """Write one of `SERIES_EXPORTS`. The processed and resampled series cover the selection."""
    try:
        if stretch.cleaned is None:
            raise Unavailable(NO_SINGLE_BEATS)
        SERIES_EXPORTS[kind].write(stretch, stretch.cleaned, target)
    except Unavailable as reason:
        raise InputError(str(reason)) from reason
