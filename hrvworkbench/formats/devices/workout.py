"""What a sports watch stores: intervals, or else heart rate, with laps."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from hrvworkbench.formats.intervals import Dropouts, chain, heart_rate, lap_periods, usable
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Load, LoadKind
from hrvworkbench.model.spans import Spans

CUT_SHORT = Code.FILE_DAMAGED.notice(
    "The file is cut short or damaged; what comes before the damage was read."
)


@dataclass
class Workout:
    """Filled by a reader as it goes. Times are seconds from `start`."""

    intervals_ms: list[float] = field(default_factory=list)
    heart_rates: list[tuple[float, float]] = field(default_factory=list)  # Time and bpm.
    lap_ends_s: list[float] = field(default_factory=list)
    loads: defaultdict[LoadKind, list[tuple[float, float]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    start: datetime | None = None
    notices: list[Notice] = field(default_factory=list)

    def recording(
        self,
        name: str,
        format_name: str,
        dropouts: Dropouts | None = None,
        notes: Sequence[str] = (),
    ) -> Recording:
        intervals_ms = np.array(self.intervals_ms, float)
        beats = rates = None
        if np.count_nonzero(usable(intervals_ms)) > 1:
            laid = chain(
                name,
                intervals_ms,
                first_beat_s=max(dropouts.first_beat_s, 0.0) if dropouts else 0.0,
                before_s=dropouts.before_s if dropouts else None,
            )
            beats, last_s, understood = laid.beats, laid.beats.times_s[-1], "beat-to-beat intervals"
        elif CUT_SHORT in self.notices and len(self.heart_rates) < 2:
            raise InputError(f"{name} is cut short or damaged before its first heartbeat.")
        else:
            rates = heart_rate(name, *np.array(self.heart_rates, float).reshape(-1, 2).T)
            last_s, understood = (
                rates.times_s[-1],
                "heart rate only, without beat-to-beat intervals",
            )
        return Recording(
            format=format_name,
            beats=beats,
            heart_rate=rates,
            gaps=laid.gaps if beats else Spans(),
            start=self.start,
            loads=tuple(
                filter(
                    None, (Load.of(kind, *np.array(rows).T) for kind, rows in self.loads.items())
                )
            ),
            stored_periods=lap_periods(self.lap_ends_s, float(last_s)),
            understood="; ".join([understood, *notes]),
            notices=tuple(self.notices),
        )
