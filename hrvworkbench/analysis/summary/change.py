"""A recording against the same subject's earlier ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from hrvworkbench.analysis.activity import activity_in
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.preprocessing.stretch import Stretch

COMPARED = {"hr": "average_hr_bpm", "rmssd": "rmssd_ms", "sdnn": "sdnn_ms"}
_FEWEST_FOR_SPREAD = 3
CHANGE_KEYS = [
    "earlier_count",
    *(f"{stem}_change_{ending}" for ending in ("pct", "sd") for stem in COMPARED),
]


@dataclass(frozen=True)
class Change:
    earlier: tuple[float, ...]
    pct: float
    # Where 95 % of further recordings would lie, if nothing had changed.
    usual: tuple[float, float] | None
    is_usual: bool


def compared_values(stretch: Stretch, time_domain: Findings) -> Earlier:
    """The window, a batch and the API all compare what this gives."""
    is_usable = stretch.once(judge).verdict is not Verdict.UNUSABLE
    values = {
        key: value
        for key in COMPARED.values()
        if is_usable and (value := time_domain.measures.get(key))
    }
    posture = stretch.once(activity_in).posture
    return Earlier(values, stretch.duration_s, posture, stretch.recording.timed_by.key)


def measure_changes(
    now: Earlier, before: Sequence[Earlier], findings: Findings
) -> dict[str, Change]:
    alike, changes = [item for item in before if item.values and item.is_like(now)], {}
    if alike:
        findings.put("earlier_count", len(alike))
    for stem, key in COMPARED.items():
        values = tuple(item.values[key] for item in alike if item.values.get(key))
        if not values or not now.values.get(key):
            continue
        logs, usual = np.log(values), None
        change = float(np.log(now.values[key]) - logs.mean())
        findings.put(f"{stem}_change_pct", 100 * np.expm1(change))
        if len(values) >= _FEWEST_FOR_SPREAD and (sd := logs.std(ddof=1)) > 0:
            findings.put(f"{stem}_change_sd", change / sd)
            reach = (
                scipy.special.stdtrit(len(values) - 1, 0.975) * sd * np.sqrt(1 + 1 / len(values))
            )
            usual = float(np.exp(logs.mean() - reach)), float(np.exp(logs.mean() + reach))
        findings.lack(
            [f"{stem}_change_sd"],
            Code.NO_EARLIER_RECORDING.notice(f"Needs {_FEWEST_FOR_SPREAD} earlier recordings."),
        )
        is_usual = usual is None or usual[0] <= now.values[key] <= usual[1]
        changes[stem] = Change(values, 100 * float(np.expm1(change)), usual, is_usual)
    if len(alike) < len(before):
        unlike = Code.UNLIKE_RECORDINGS.notice(
            "Left out as unusable, or of another length, posture or signal: "
            f"{len(before) - len(alike)}."
        )
        findings.caution(["earlier_count"], unlike)
        findings.lack(CHANGE_KEYS, unlike)
    reason = (
        Code.UNUSABLE_DATA.notice("This recording has no value to compare.")
        if alike
        else Code.NO_EARLIER_RECORDING.notice("There is no earlier recording.")
    )
    findings.lack(CHANGE_KEYS, reason)
    return changes
