"""Which norm fits a stretch, if any. Every table, plot and report asks here."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hrvworkbench.analysis.activity import activity_in
from hrvworkbench.analysis.summary import norms
from hrvworkbench.analysis.summary.norms import Norm
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.settings.measures import TimeSettings
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.preprocessing.stretch import Stretch

LONGEST_REST_S = 3600
_STRIP_S, _FIVE_MINUTES_S, _DAY_S = (8, 15), (240, 450), (18 * 3600, 30 * 3600)
_HIGHEST_REST_BPM, _RESTING_SWING_BPM = 120, 25
_OF_ANY_LENGTH = {"average_hr_bpm": "hr", "rmssd_ms": "rmssd", "sdnn_ms": "sdnn"}
_OF_A_DAY = {**_OF_ANY_LENGTH, "sdann_ms": "sdann", "triangular_index": "triangular"}
_OF_REST = {**_OF_ANY_LENGTH, "sdnn_index_ms": "sdnn"}
_OTHER_LENGTH = Code.NO_NORM.notice(
    "The norms are for ten seconds, five minutes of rest, or a whole day."
)


def norms_for(stretch: Stretch, keys: Iterable[str]) -> dict[str, Norm]:
    """Those of the keys that have one."""
    found = {}
    for key in filter((_OF_A_DAY | _OF_REST).__contains__, keys):
        with suppress(Unavailable):
            found[key] = norm_for(stretch, key)
    return found


def norm_for(stretch: Stretch, key: str) -> Norm:
    """Raises Unavailable with the reason why none fits."""
    length_s, age_years = stretch.duration_s, stretch.recording.age_years
    sex, is_day = stretch.examination.subject.sex, _is_a_day(stretch)
    need_sound_human(stretch)
    if (stem := (_OF_A_DAY if is_day else _OF_REST).get(key)) is None:
        raise Unavailable(_OTHER_LENGTH)
    _need_like_method(stretch, stem)
    if is_day:
        return norms.day_norm(stem, age_years, sex)
    is_strip = _STRIP_S[0] <= length_s <= _STRIP_S[1]
    longest_s = _FIVE_MINUTES_S[1] if key == "sdnn_ms" else LONGEST_REST_S
    fits = is_strip or _FIVE_MINUTES_S[0] <= length_s <= longest_s
    if not fits or (key == "sdnn_index_ms" and not is_by_five_minutes(stretch)):
        raise Unavailable(_OTHER_LENGTH)
    if key == "sdnn_ms" and stretch.breaks:
        raise Unavailable(Code.NO_NORM.notice("The norm is for five minutes in one piece."))
    posture = stretch.once(activity_in).posture
    if posture is None:
        changes = "The posture changes here, and the norms are for lying at rest."
        raise Unavailable(Code.NOT_AT_REST.notice(changes))
    if posture not in (Posture.UNKNOWN, Posture.SUPINE):
        raise Unavailable(Code.NOT_AT_REST.notice("The norms are for people who lie at rest."))
    need_rest(stretch)
    return (norms.strip_norm if is_strip else norms.resting_norm)(stem, age_years, sex)


def is_by_five_minutes(stretch: Stretch) -> bool:
    """SDNN grows with the length, so in a longer rest it is taken over that of the norms."""
    is_longer = _FIVE_MINUTES_S[1] < stretch.duration_s <= LONGEST_REST_S
    return is_longer and stretch.settings.time.segment_s == TimeSettings.segment_s


def assumed_for_norms(stretch: Stretch) -> Notice | None:
    """What nobody has said of a stretch that has norms."""
    activity = stretch.once(activity_in)
    if _is_a_day(stretch):
        return None
    if activity.posture is Posture.UNKNOWN:
        return Code.NORM_APPROXIMATE.notice(
            "The norm is for lying at rest, and no posture is given."
        )
    if PeriodKind.OTHER in activity.kinds:
        return Code.NORM_APPROXIMATE.notice("The norm is for rest, and this is not marked as rest.")
    return None


def need_sound_human(stretch: Stretch) -> None:
    if stretch.once(judge).verdict is Verdict.UNUSABLE:
        raise Unavailable(Code.UNUSABLE_DATA.notice("The recording is unusable."))
    if stretch.settings.beats.is_animal:
        raise Unavailable(Code.NO_NORM.notice("It is known for people only."))


def need_rest(stretch: Stretch) -> None:
    """By what the periods say, and by the heart rate itself."""
    activity, rate = stretch.once(activity_in), stretch.heart_rate
    minutes = ((rate.times_s - rate.times_s[0]) // 60).astype(int)
    counts = np.bincount(minutes)
    by_minute = (np.bincount(minutes, rate.bpm) / counts.clip(1))[counts >= counts.max() / 2]
    is_changing = np.ptp(by_minute) > _RESTING_SWING_BPM or by_minute.max() > _HIGHEST_REST_BPM
    if is_changing or activity.posture is Posture.ACTIVE:
        unsteady = "The heart rate is not that of a steady rest; select one."
        raise Unavailable(Code.NOT_AT_REST.notice(unsteady))
    if others := sorted(activity.kinds - {PeriodKind.REST, PeriodKind.OTHER}):
        held = ", ".join(kind.label for kind in others)
        raise Unavailable(
            Code.NOT_AT_REST.notice(
                f"Known for rest only, and this includes a period of another kind ({held})."
            )
        )


def _is_a_day(stretch: Stretch) -> bool:
    return _DAY_S[0] <= stretch.duration_s <= _DAY_S[1] and not stretch.breaks


def _need_like_method(stretch: Stretch, stem: str) -> None:
    detrend, time = stretch.settings.detrend, stretch.settings.time
    if stretch.recording.is_of_pulses and stem != "hr":
        of_ecg = "The norms are from the ECG, and do not hold for pulses."
        raise Unavailable(Code.FROM_PULSES.notice(of_ecg))
    if stem not in ("hr", "rmssd") and detrend.method != "none" and detrend.applies_to == "all":
        raise Unavailable(Code.NO_NORM.notice("The norm is without detrending, which lowers SDNN."))
    if stem in ("sdann", "triangular") and time != replace(TimeSettings(), nnx_ms=time.nnx_ms):
        raise Unavailable(Code.NO_NORM.notice("The norm is for the standard settings."))
