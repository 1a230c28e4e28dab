"""Sampled signals and averaged heart rate."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench.model.arrays import Floats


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
    is_pulse: bool = False  # A pulse wave, where an ECG would otherwise be assumed.

    @property
    def kind(self) -> str:
        return "Pulse" if self.is_pulse else "ECG"

    @property
    def axis_title(self) -> str:
        return f"{self.kind} ({self.unit})" if self.unit else self.kind

    @classmethod
    def from_samples(
        cls, samples: ArrayLike, rate_hz: float, name: str = "ECG", unit: str = ""
    ) -> "Signal":
        values = np.asarray(samples)
        if values.dtype.kind != "f":
            values = values.astype(float)
        return cls(name, float(rate_hz), len(values), lambda start, stop: values[start:stop], unit)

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
