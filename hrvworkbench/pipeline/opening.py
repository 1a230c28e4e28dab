"""Make recordings from files and from arrays."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench.formats.limits import MAX_RATE_HZ
from hrvworkbench.formats.registry import read_file
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import chain_intervals
from hrvworkbench.model.channel_kinds import ECG, PULSE
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal
from hrvworkbench.pipeline.best_lead import with_best_lead
from hrvworkbench.pipeline.periods import with_timed_markers
from hrvworkbench.pipeline.reviews import Opened, completed, saved_reviews, with_its_review

_LEAST_INTERVALS = 3
_LEAST_ECG_S = 2
# No heart beats every 10 ms, and none rests for 10 s.
_SHORTEST_TYPICAL_MS = 10


def read(
    path: str | PathLike[str],
    channel: str | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    *,
    review: bool = True,
    part: str | None = None,
) -> Recording:
    """Open a recording. Raises InputError with one plain sentence.

    Parameters
    ----------
    path
        Any file of a format that docs/formats.md lists.
    channel, rate_hz, unit
        Answers to what the file leaves open: a signal or column by its name, its samples a
        second, and what its numbers are, such as "ms" or "ecg".
    review
        Whether the review that is saved beside it is laid over it.
    part
        A file in an archive, a sheet, or one person's rows.

    Examples
    --------
    >>> recording = hw.read("rest.txt")
    >>> recording.name, len(recording.intervals_ms)
    ('rest.txt', 600)
    """
    options = ReadOptions(None if channel is None else str(channel), rate_hz, unit, part)
    if not review:
        return read_source(Path(path), options)
    opened = open_reviewed(Path(path), options)
    if opened.problem is None:
        return opened.recording
    unused = Code.REVIEW_NOT_USED.notice(f"{opened.problem} Its edits and settings were not used.")
    return replace(opened.recording, notices=(unused, *opened.recording.notices))


def open_reviewed(
    path: Path, options: ReadOptions, progress: Progress = no_progress, asks_again: bool = False
) -> Opened:
    """The file with its review, whose read options fill in the others unless `asks_again`."""
    reviews, problem = saved_reviews(path)
    recording = read_source(path, options if asks_again else completed(options, reviews), progress)
    if recording.path not in (None, path) and not reviews:
        # One record in several files has one review, whichever of them was opened.
        reviews, problem = saved_reviews(recording.sources[0])
        if not asks_again and completed(options, reviews) != options:
            recording = read_source(path, completed(options, reviews), progress)
    return with_its_review(recording, reviews) if reviews else Opened(recording, problem)


def read_source(path: Path, options: ReadOptions, progress: Progress = no_progress) -> Recording:
    """The file alone, with its best lead unless a channel is named."""
    recording = with_timed_markers(read_file(path, options, progress))
    intervals_ms = recording.intervals_ms
    if recording.ecg is not None:
        if recording.ecg.duration_s < _LEAST_ECG_S:
            raise InputError(f"{path.name} is too short: its signal lasts under {_LEAST_ECG_S} s.")
    elif intervals_ms is not None and len(intervals_ms) < _LEAST_INTERVALS:
        raise InputError(f"{path.name} is too short: it holds under {_LEAST_INTERVALS} intervals.")
    return with_best_lead(recording, Settings())


def from_intervals(intervals_ms: ArrayLike) -> Recording:
    """A recording whose clock is 0 at the start of the first interval.

    Parameters
    ----------
    intervals_ms
        One list of positive numbers of milliseconds. NaN is a lost interval.

    Examples
    --------
    >>> hw.from_intervals([1000, 1000, 500]).span
    Span(start_s=0.0, end_s=2.5)
    """
    values_ms = _numbers(intervals_ms, "intervals")
    known_ms = values_ms[~np.isnan(values_ms)]
    if not len(known_ms) or not np.all((known_ms > 0) & np.isfinite(known_ms)):
        raise InputError("The intervals must be positive numbers of milliseconds.")
    if (median := np.median(known_ms)) < _SHORTEST_TYPICAL_MS:
        raise InputError(
            f"The typical interval is {median:.3g}, which looks like seconds; "
            "multiply the intervals by 1000 to give milliseconds."
        )
    beats, gaps = chain_intervals(values_ms.astype(float))
    return Recording(format="Intervals", beats=beats, gaps=gaps)


def from_ecg(samples: ArrayLike, rate_hz: float) -> Recording:
    """A recording of one ECG lead.

    Parameters
    ----------
    samples
        In any unit. NaN is a missing sample.
    rate_hz
        Samples a second.

    Examples
    --------
    >>> result = hw.analyze(hw.from_ecg(ecg_mv, 250), only=["time"])  # 20 s at 60 bpm.
    >>> round(result.measures["mean_hr_bpm"])
    60
    """
    _check_rate(rate_hz, ECG.least_rate_hz, "An ECG")
    ecg = Signal.from_samples(_numbers(samples, "ECG samples"), rate_hz)
    return Recording(format="ECG", channels=(ecg,), main_channel=0)


def from_pulse(samples: ArrayLike, rate_hz: float) -> Recording:
    """A recording of a pulse wave.

    Parameters
    ----------
    samples
        In any unit, and either way up. NaN is a missing sample.
    rate_hz
        Samples a second.

    Examples
    --------
    >>> result = hw.analyze(hw.from_pulse(pulse_wave, 100), only=["time"])  # 20 s at 60 bpm.
    >>> round(result.measures["mean_hr_bpm"]), result.recording.variability
    (60, 'Pulse rate variability')
    """
    _check_rate(rate_hz, PULSE.least_rate_hz, "A pulse wave")
    wave = Signal.from_samples(_numbers(samples, "pulse samples"), rate_hz, "Pulse", kind=PULSE)
    return Recording(format="Pulse wave", channels=(wave,), main_channel=0)


def _check_rate(rate_hz: float, least_hz: int, what: str) -> None:
    if not least_hz <= rate_hz <= MAX_RATE_HZ:
        raise InputError(
            f"{what}'s sampling rate must be from {least_hz} to {MAX_RATE_HZ} Hz, not {rate_hz}."
        )


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        array = np.asarray(values)
        array = array if array.dtype.kind == "f" else array.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"The {what} must be numbers.") from None
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1 or not len(array):
        raise InputError(f"The {what} must be one list of numbers, and not an empty one.")
    return array
