"""Let a column of clock times run on through midnight and through a change of the clocks."""

from datetime import datetime

import numpy as np

from hrvworkbench.formats.moments import DAY_S
from hrvworkbench.model.arrays import Floats, blocks

_HOUR_S = 3600
# Clocks are changed on the hour, from midnight to four in the morning.
_LATEST_CHANGE_H, _LONGEST_STEP_S = 4, 10


def on_one_clock(seconds: Floats, midnight: datetime | None) -> list[str]:
    """Changes the seconds since `midnight` in place, and gives any remark for the user."""
    notes, added_s, last_s = [], 0.0, np.nan
    for own, _, _ in blocks(len(seconds), 500_000, 0):
        part = seconds[own]
        if not len(present := np.flatnonzero(~np.isnan(part))):
            continue
        written_s = part[present]
        before_s = np.r_[last_s, written_s[:-1]]
        steps_s = np.nan_to_num(written_s - before_s)
        shifts_s = DAY_S * np.maximum(np.round(-steps_s / DAY_S), 0)
        for index in np.flatnonzero(abs(steps_s + shifts_s) > _HOUR_S / 2) if midnight else ():
            if change_s := _change_s(before_s[index] % DAY_S, steps_s[index] + shifts_s[index]):
                shifts_s[index] -= change_s
                notes.append(
                    f"the clocks went {'forward' if change_s > 0 else 'back'} an hour, "
                    "which times here ignore"
                )
        last_s = written_s[-1]
        part[present] += added_s + np.cumsum(shifts_s)
        added_s += shifts_s.sum()
    return notes


def _change_s(time_of_day_s: float, step_s: float) -> float:
    change_s = float(np.copysign(_HOUR_S, step_s))
    hour, to_go_s = divmod(-time_of_day_s % DAY_S, _HOUR_S)
    is_at_night = (24 - hour) % 24 <= _LATEST_CHANGE_H
    return change_s if is_at_night and to_go_s <= step_s - change_s + 1 <= _LONGEST_STEP_S else 0.0
