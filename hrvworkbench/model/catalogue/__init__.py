"""The one catalogue of measures, which feeds tables, tooltips, reports and the docs."""

from dataclasses import dataclass

from hrvworkbench.model.catalogue import (
    breathing,
    clinical,
    cycles,
    frequency,
    nonlinear,
    poincare,
    quality,
    recovery,
    rhythm,
    time,
    time_frequency,
    training,
    trends,
)
from hrvworkbench.model.catalogue.measure import Measure


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    measures: tuple[Measure, ...]

    @property
    def keys(self) -> list[str]:
        return [measure.key for measure in self.measures]


QUALITY = Group("quality", "Data quality", quality.MEASURES)
# The groups that can be asked for. Data quality comes with each.
GROUPS = {
    group.key: group
    for group in (
        Group("summary", "Summary", clinical.SUMMARY),
        Group("time", "Time domain", time.MEASURES),
        Group("frequency", "Frequency domain", frequency.MEASURES),
        Group("poincare", "Poincaré plot", poincare.MEASURES),
        Group("nonlinear", "Nonlinear", nonlinear.MEASURES),
        Group("recurrence", "Recurrence and D2", nonlinear.RECURRENCE),
        Group("rsa", "Sinus arrhythmia", clinical.SINUS_ARRHYTHMIA),
        Group("reflexes", "Reflex tests", clinical.REFLEXES),
        Group("rhythm", "Rhythm", rhythm.MEASURES),
        Group("time_frequency", "Time-frequency", time_frequency.MEASURES),
        Group("trends", "Trends", trends.MEASURES),
        Group("recovery", "Stress test and recovery", recovery.MEASURES),
        Group("cycles", "Exercise cycles", cycles.MEASURES),
        Group("breathing", "Breathing-guided tracking", breathing.MEASURES),
        Group("training", "Zones and load", training.MEASURES),
    )
}
MEASURES: dict[str, Measure] = {}
for _group in (*GROUPS.values(), QUALITY):  # A measure of two groups is filed under the first.
    MEASURES |= {item.key: item for item in _group.measures if item.key not in MEASURES}
