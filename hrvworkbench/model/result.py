"""The outcome of analysing one recording."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.catalogue import GROUPS, MEASURES
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Notice, Scope, sentences_of
from hrvworkbench.model.periods import Period
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.verdict import Judgement


@dataclass(frozen=True, eq=False)
class ResultBeats:
    """The beats of a stretch after edits and cleaning, abnormal ones included."""

    times_s: Floats
    labels: NDArray[np.str_]
    # For each interval between them, the probability that it is not NN.
    interval_doubts: Floats


@dataclass(eq=False, kw_only=True)
class Result(Findings):
    """The findings for one stretch, with those of each of its periods in `periods`.

    `measures` has a number for each key that could be measured, and `missing` the reason for each
    that could not. `ranges`, `cautions`, `warnings` and `verdict` say how far to believe them, and
    `notices` says the same with codes.

    Examples
    --------
    >>> result = hw.analyze(hw.from_intervals([800, 820, 840, 820] * 75), only=["time"])
    >>> result.measures["beat_count"], result.missing["sdann_ms"]
    (301, 'Needs at least 2 segments of 5 min; found 1.')
    """

    recording: Recording = field(repr=False)
    settings: Settings = field(repr=False)
    period: Period
    groups: tuple[str, ...]
    judgement: Judgement
    list_beats: Callable[[], ResultBeats] = field(repr=False)
    periods: list["Result"] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        """One of "good", "check" and "unusable"."""
        return self.judgement.verdict.value

    @property
    def reason(self) -> str:
        """Why the verdict is what it is."""
        return self.judgement.reason

    @property
    def advice(self) -> str:
        """What to do next."""
        return self.judgement.advice

    @property
    def warnings(self) -> list[str]:
        """A verdict that is not good, and then every other sentence about the whole stretch."""
        others = sentences_of((*self.recording.notices, *self.warning_notices))
        return list(filter(None, [self.judgement.doubt, *others]))

    @property
    def notices(self) -> list[Notice]:
        """Everything that is said beside the numbers, each with its code, scope and weight."""
        faults = self.judgement.faults
        told = {(item.code, item.sentence) for item in faults}
        of_file = [
            replace(item, scope=Scope.FILE)
            for item in self.recording.notices
            if (item.code, item.sentence) not in told
        ]
        return [*faults, *of_file, *super().notices]

    def has_findings_in(self, group: str) -> bool:
        """Whether the group gave a number of its own, and not only one that it shares."""
        return any(
            item.key in self.measures and item is MEASURES[item.key]
            for item in GROUPS[group].measures
        )

    @property
    def beats(self) -> ResultBeats:
        """The beats of this stretch with their labels, after edits and cleaning."""
        return self.list_beats()
