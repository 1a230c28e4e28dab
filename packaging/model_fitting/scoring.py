"""The whole program, with a given pair of networks, against the annotations."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest import mock

import numpy as np

import hrvworkbench as hw
from hrvworkbench.classify import network
from hrvworkbench.classify.network import Network, Weights
from hrvworkbench.model.arrays import Bools, nearest_index
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.signals import Signal
from model_fitting.databases import SCORED, WITH_ECG, Record
from model_fitting.rhythm import UNKNOWN, Setting
from model_fitting.targets import overlooked_beats
from model_fitting.windows import Window, scored_windows

RANGED_KEYS = (
    "rmssd_ms", "sdnn_ms", "pnnx_pct", "sd1_ms", "welch_lf_ms2", "welch_hf_ms2", "dfa_alpha1",
)  # fmt: skip
CHANCE_EDGES = (0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98)
_GROUPS = ("time", "frequency", "poincare", "nonlinear")
_LETTERS = {"ventricular": "VEr", "supraventricular": "AaJS"}
# A reference mark and ours differ by a millisecond or two, so values agree only this far.
_SAME_SHARE, _SAME_AMOUNT = 0.02, {"pnnx_pct": 0.5, "dfa_alpha1": 0.02}


@dataclass
class Scores:
    """Counts by source ("intervals" or "ecg") and by topic: a database, a measure, a label."""

    counts: defaultdict[tuple[str, str], Counter[str]] = field(
        default_factory=lambda: defaultdict(Counter)
    )

    def absorb(self, other: "Scores") -> None:
        for key, counts in other.counts.items():
            self.counts[key].update(counts)


@contextmanager
def using(weights: dict[str, Weights]) -> Iterator[None]:
    networks = {name: Network(layers) for name, layers in weights.items()}
    with mock.patch.object(network, "shipped", networks.__getitem__):
        yield


def score(records: list[Record]) -> Scores:
    scores = Scores()
    for record in (item for item in records if item.database in SCORED):
        windows = scored_windows(record)
        for window in windows:
            result = hw.analyze(hw.from_intervals(window.intervals_ms), only=_GROUPS)
            _score_window(scores, "intervals", window, result)
        if record.database in WITH_ECG:
            whole = analyzed_ecg(record, windows)
            _score_labels(scores, record, whole)
            for window, result in zip(windows, whole.periods, strict=True):
                _score_window(scores, "ecg", window, result)
    return scores


def analyzed_ecg(record: Record, windows: list[Window]) -> hw.Result:
    samples, rate_hz = record.ecg()
    leads = tuple(Signal.from_samples(lead, rate_hz) for lead in samples)
    periods = tuple(hw.Period("", w.times_s[0] - 0.1, w.times_s[-1] + 0.1) for w in windows)
    recording = hw.Recording(ecg=leads[0], leads=leads).reviewed(periods=periods)
    return hw.analyze(recording, only=_GROUPS)


def true_measures(window: Window, kept: Bools) -> dict[str, float]:
    """From the annotated NN intervals, with nothing cleaned automatically."""
    middles_s = (np.cumsum(window.intervals_ms) - window.intervals_ms / 2) / 1000
    edits = Edits(excluded_s=tuple(middles_s[~kept]))
    recording = hw.from_intervals(window.intervals_ms).reviewed(edits=edits)
    return hw.analyze(recording, hw.preset(changes={"artefacts.detect": []}), _GROUPS).measures


def _score_window(scores: Scores, source: str, window: Window, result: hw.Result) -> None:
    right = window.allows(result.measures.get("rmssd_ms", np.inf))
    good, fit = result.verdict == "good", window.is_mostly_sinus
    for topic in (window.record.database, "all"):
        scores.counts[source, topic].update(
            known=1,
            fit=fit,
            right=fit and right,
            vouched=fit and right and good,
            silent=good and not right,
        )
    if window.is_fibrillation:
        scores.counts[source, "fibrillation"].update(true=1, named="fibrillation" in result.reason)
    if not window.labellings:
        return
    scores.counts[source, "fibrillation"].update(sinus=1, false="fibrillation" in result.reason)
    _score_chances(scores, source, window, result)
    truths = [true_measures(window, kept) for kept in window.labellings]
    for key in filter(result.ranges.__contains__, RANGED_KEYS):
        if values := [truth[key] for truth in truths if key in truth]:
            low, high = result.ranges[key]
            slack = _SAME_AMOUNT.get(key, _SAME_SHARE * max(values))
            holds = low - slack <= max(values) and min(values) <= high + slack
            opened = bool(result.measures["corrected_count"] or result.measures["doubtful_count"])
            scores.counts[source, key].update(
                count=1, holds=holds, open_count=opened, open_holds=opened and holds
            )


def _score_chances(scores: Scores, source: str, window: Window, result: hw.Result) -> None:
    """Of the intervals given each probability, how many the annotations do not count as NN."""
    beats, truth = result.beats, window.record.rhythm[window.beats.start : window.beats.stop - 1]
    times_s = beats.times_s + (window.times_s[0] if source == "intervals" else 0)
    index = nearest_index(window.times_s, times_s)
    matched = np.abs(window.times_s[index] - times_s) < 0.15
    whole = matched[1:] & matched[:-1] & (np.diff(index) == 1)
    place = index[:-1].clip(max=len(truth) - 1)
    unsure = overlooked_beats(truth) | (truth.labels == UNKNOWN) | (truth.setting != Setting.SINUS)
    scored = ~(unsure | np.roll(unsure, 1))[place]
    # One database has no notes on rhythm, so its fibrillation passes for sinus.
    scored &= "fibrillation" not in result.reason
    unfit = ~(whole & window.labellings[0][place])
    bins = np.searchsorted(CHANCE_EDGES, beats.interval_doubts)
    for number in np.unique(bins).tolist():
        chosen = scored & (bins == number)
        scores.counts[source, f"chance {number}"].update(
            count=int(chosen.sum()),
            said=beats.interval_doubts[chosen].sum(),
            unfit=int(unfit[chosen].sum()),
        )


def _score_labels(scores: Scores, record: Record, result: hw.Result) -> None:
    """Fusion beats and those that the annotators could not classify count neither way."""
    beats = result.beats
    index = nearest_index(record.times_s, beats.times_s)
    near = np.abs(record.times_s[index] - beats.times_s) <= 0.15
    symbols = np.where(near, record.symbols[index], "")
    for kind, letters in _LETTERS.items():
        given = (beats.labels == kind) & ~np.isin(symbols, list("FQ?"))
        scores.counts["ecg", f"{record.database} {kind}"].update(
            hits=len(set(index[given & np.isin(symbols, list(letters))])),
            true=int(np.isin(record.symbols, list(letters)).sum()),
            given=int(given.sum()),
        )
