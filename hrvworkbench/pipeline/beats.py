"""Where a recording's beats come from, before the user's edits."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench import ecg, pulse
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.channel_kinds import ECG, PULSE
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.arguments import checked_settings
from hrvworkbench.pipeline.best_lead import leads_by_clarity
from hrvworkbench.pipeline.opening import from_ecg


class _Finder(NamedTuple):
    find: Callable[..., Beats]  # From a signal and settings, with `progress` or a `span`.
    snap: Callable[[Signal, float, Beats, Settings], float]


# For each kind of channel that gives beats, beside the ECG.
_WAVES = {PULSE: _Finder(pulse.find_pulses, pulse.snap_to_upstroke)}
# Detection is the one slow step that neither an edit nor most settings affect.
_detected: WeakKeyDictionary[Signal, tuple[BeatSettings, Beats]] = WeakKeyDictionary()


def detect_beats(samples: ArrayLike, rate_hz: float, settings: Settings | None = None) -> Floats:
    """The time in seconds of every beat in an ECG, placed between samples.

    Parameters
    ----------
    samples
        One lead, in any unit. NaN is a missing sample.
    rate_hz
        Samples a second.
    settings
        From `preset`, for another species than people.

    Examples
    --------
    >>> times_s = hw.detect_beats(ecg_mv, 250)  # 20 s at 60 bpm.
    >>> len(times_s), round(float(times_s[1] - times_s[0]), 2)
    (20, 1.0)
    """
    signal = from_ecg(samples, rate_hz).leads[0]
    return ecg.detect_times(signal, checked_settings(settings) or Settings())


def original_beats(
    recording: Recording, settings: Settings, progress: Progress = no_progress
) -> Beats | None:
    """Stored or detected beats; None where the file holds averaged heart rate only."""
    beats = found_beats(recording, settings, progress)
    if beats is None or beats.chances is None or settings.artefacts.uses_ecg_labels:
        return beats
    # An unreadable stretch stays unreadable, and the chances still say how far to believe a result.
    return replace(beats, labels=np.zeros_like(beats.labels))


def found_beats(
    recording: Recording, settings: Settings, progress: Progress = no_progress
) -> Beats | None:
    """With the labels that detection gave them, whether or not those are used."""
    if kept := recording.reviewed_beats(settings):
        return kept.beats
    signal = recording.ecg
    if signal is None or (recording.beats is not None and settings.beats.source == "stored"):
        return recording.beats
    known = _detected.get(signal)
    if known is None or known[0] != settings.beats:
        if signal.kind is not ECG:
            found = _WAVES[signal.kind].find(signal, settings, progress)
        else:
            others = [lead for lead in leads_by_clarity(recording, settings) if lead is not signal]
            found = ecg.find_beats(signal, settings, progress, others)
        known = _detected[signal] = settings.beats, found
    return known[1]


def snapped_s(signal: Signal, time_s: float, beats: Beats, settings: Settings) -> float:
    """Where a beat that the user puts at this time belongs."""
    snap = ecg.snap_to_peak if signal.kind is ECG else _WAVES[signal.kind].snap
    return float(snap(signal, time_s, beats, settings))


def detected_again(signal: Signal, span: Span, settings: Settings, beats: Beats) -> Beats:
    if signal.kind is not ECG:
        return _WAVES[signal.kind].find(signal, settings, span=span)
    return ecg.redetect(signal, span, settings, beats)
