"""The change since earlier recordings, and the indices on inputs that they were not fitted to."""

import numpy as np
import pytest
from scipy import stats

import hrvworkbench as hw
from hrvworkbench.analysis.summary.change import measure_changes
from hrvworkbench.analysis.summary.indices import indices
from hrvworkbench.model.activities import Posture
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.findings import Findings
from hrvworkbench.simulate.rhythm import resting_intervals


def of(rmssd_ms, duration_s=300, **others):
    return Earlier({"rmssd_ms": rmssd_ms}, duration_s, **others)


def changed(now, *before):
    findings = Findings()
    return measure_changes(now, before, findings).get("rmssd"), findings


@pytest.mark.parametrize("values_ms", [(30, 40, 55), (30, 40, 55, 35, 47, 41)])
def test_the_usual_spread_is_the_prediction_interval_of_the_logarithms(values_ms):
    logs, count = np.log(values_ms), len(values_ms)
    scale = logs.std(ddof=1) * np.sqrt(1 + 1 / count)
    low, high = np.exp(stats.t.interval(0.95, count - 1, logs.mean(), scale))
    change, findings = changed(of(50), *map(of, values_ms))
    assert change.usual == pytest.approx((low, high))
    assert (
        change.pct
        == findings.measures["rmssd_change_pct"]
        == pytest.approx(100 * (50 / stats.gmean(values_ms) - 1))
    )
    assert findings.measures["rmssd_change_sd"] == pytest.approx(
        (np.log(50) - logs.mean()) / logs.std(ddof=1)
    )
    around = 0.99 * low, 1.01 * low, 0.99 * high, 1.01 * high
    assert [changed(of(ms), *map(of, values_ms))[0].is_usual for ms in around] == [
        False,
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("values_ms", [(30, 40), (32, 32, 32, 32)])
def test_there_is_no_spread_from_two_recordings_or_from_equal_ones(values_ms):
    change, findings = changed(of(500), *map(of, values_ms))
    assert (change.usual, change.is_usual, "rmssd_change_sd" in findings.reasons) == (
        None,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("other", "is_like"),
    [
        (of(40, 480), True), (of(40, 481), False), (of(40, 187), False),
        (of(40, posture=Posture.SUPINE), True), (of(40, posture=Posture.SITTING), False),
        (of(40, posture=None), False), (of(40, timed_by="pulse"), False), (Earlier({}, 300), False),
    ],
)  # fmt: skip
def test_unlike_recordings_are_left_out_and_counted(other, is_like):
    change, findings = changed(of(50, posture=Posture.SUPINE), of(25), other, of(25))
    assert (len(change.earlier), findings.measures["earlier_count"]) == (2 + is_like,) * 2
    assert findings.cautions.get("earlier_count", "")[-4:] == ("" if is_like else ": 1.")


def test_each_absence_has_its_reason():
    cases = (of(50),), (of(50), of(40, 30)), (Earlier({}, 300), of(40))
    codes = [changed(*case)[1].reasons["rmssd_change_pct"].code.key for case in cases]
    assert codes == ["no_earlier_recording", "unlike_recordings", "unusable_data"]


def test_an_unusable_recording_is_neither_compared_nor_compared_with():
    sound = hw.analyze(hw.from_intervals(resting_intervals(300)))
    fibrillating = hw.from_intervals(np.random.default_rng(0).uniform(450, 1150, 380))
    assert (spoilt := hw.analyze(fibrillating, earlier=[sound])).verdict == "unusable"
    assert "rmssd_change_pct" not in spoilt.measures
    assert "earlier_count" not in hw.analyze(sound.recording, earlier=[spoilt]).measures


def test_the_average_adult_of_the_literature_has_indices_near_zero():
    """Kubios centres them on Nunan's means, which took no part in the fit, and a stress of 10."""
    sd1_ms = 42 / np.sqrt(2)
    assert indices(926, 42, sd1_ms, sd1_ms * 68 / 32, 10) == pytest.approx((0, 0), abs=0.1)


def test_the_indices_move_as_their_meanings_say():
    base = np.array(indices(926, 42, 30, 60, 10))
    signs = [
        np.sign(indices(*inputs) - base).tolist()
        for inputs in (
            (1000, 42, 30, 60, 10),
            (926, 60, 30, 60, 10),
            (926, 42, 40, 60, 10),
            (926, 42, 30, 60, 14),
        )
    ]
    assert signs == [[1, -1], [1, 0], [1, -1], [0, 1]]
