"""Sampled signals and averaged heart rate."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.channel_kinds import ECG, ChannelKind


@dataclass(frozen=True, eq=False)
class Signal:
    """One evenly sampled channel. Sample 0 is at time 0, and NaN marks a missing sample.

    `fetch(start, stop)` gives samples in `unit`, and may be called from any thread. Work on long
    recordings goes through `read`, so that a channel never has to be in memory whole.
    """

    name: str
    rate_hz: float
    length: int
    fetch: Callable[[int, int], Floats] = field(repr=False)
    unit: str = ""
    kind: ChannelKind = ECG

    def __reduce__(self) -> tuple[Any, ...]:
        """With its samples, since another process cannot use this one's open file."""
        samples = self.read(0, self.length)
        return Signal.from_samples, (samples, self.rate_hz, self.name, self.unit, self.kind)

    @property
    def axis_title(self) -> str:
        return f"{self.kind.label} ({self.unit})" if self.unit else self.kind.label

    @classmethod
    def from_samples(
        cls,
        samples: ArrayLike,
        rate_hz: float,
        name: str = "ECG",
        unit: str = "",
        kind: ChannelKind = ECG,
    ) -> "Signal":
        values = np.asarray(samples)
        if values.dtype.kind != "f":
            values = values.astype(float)
        return cls(
            name, float(rate_hz), len(values), lambda start, stop: values[start:stop], unit, kind
        )

    def as_kind(self, kind: ChannelKind) -> "Signal":
        return self if kind is self.kind else replace(self, kind=kind)

    @property
    def duration_s(self) -> float:
        return self.length / self.rate_hz

    def read(self, start: int, stop: int) -> Floats:
        """The samples from `start` up to `stop`, clipped to the signal. Do not write to them."""
        start, stop = max(start, 0), min(stop, self.length)
        return self.fetch(start, stop) if stop > start else np.empty(0)

    @cached_property
    def samples(self) -> Floats:
        """The whole channel, loaded on first use."""
        return self.read(0, self.length)


@dataclass(frozen=True, eq=False)
class HeartRate:
    """Heart rate at increasing times. Instants without a reading are left out."""

    times_s: Floats
    bpm: Floats


class LoadKind(NamedTuple):
    key: str
    label: str
    unit: str


POWER, SPEED = LoadKind("power_w", "Power", "W"), LoadKind("speed_kmh", "Speed", "km/h")
OXYGEN = LoadKind("vo2", "VO₂", "")


@dataclass(frozen=True, eq=False)
class Load:
    """What was being done while the heart beat, at increasing times."""

    kind: LoadKind
    times_s: Floats
    values: Floats

    @classmethod
    def of(cls, kind: LoadKind, times_s: Floats, values: Floats) -> "Load | None":
        """None unless there is some load to speak of."""
        known = np.isfinite(times_s) & np.isfinite(values) & (values >= 0)
        times_s, first = np.unique(times_s[known], return_index=True)
        return cls(kind, times_s, values[known][first]) if np.sum(values[known] > 0) > 9 else None
