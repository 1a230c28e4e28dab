"""Rhythms and signals in which HRV does not mean what it usually does."""

import numpy as np
import pytest

from hrvworkbench.analysis.trust.rhythm_faults import fixed_rate_spans
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.beats import EcgSigns
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.spans import Spans
from tests.analysis.judged import judged, with_recording
from tests.limits import turns
from tests.measuring import stretch_of

WAVY_MS = np.resize([875.0, 1125], 1000)  # From second 10 to 1010.


def said(stretch):
    found = judge(stretch)
    return "" if found.verdict == "good" else f"{found.verdict}: {found.reason!s}"


def signed(**signs):
    return judged(WAVY_MS, beats={"signs": EcgSigns(**signs)})


def paced(seconds):
    return signed(paced=Spans([65], [65 + seconds]))


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (21, "check: {} for about 20 s, first at"),
        (84, "check: {} for about 1 min 20 s"),
        (89, "check: {} for about 1 min 30 s"),
        (90, "check: {} for about 2 min,"),
        (500, "check: {} for about 8 min,"),
        (511, "unusable: {} for about 9 min,"),
        (850, "unusable: {} for about 14 min,"),
        (851, "unusable: {} throughout."),
    ],
)
def test_pacing_for_over_half_of_the_time_is_unusable_and_its_length_is_rounded(seconds, words):
    assert said(paced(seconds)).startswith(
        words.format("Beats follow what looks like a pacemaker spike")
    )


def test_pacing_counts_from_2_percent_of_the_time_that_was_read():
    assert turns(lambda seconds: said(paced(seconds)), 20, 20.1)
    noisy = judged(
        WAVY_MS,
        edits=Edits(noise=Spans([300], [600])),
        beats={"signs": EcgSigns(Spans([65], [75]))},
    )
    assert turns(
        lambda end_s: "pacemaker" in said(with_recording(noisy, gaps=Spans([700], [end_s]))),
        900,
        901,
    )


def test_any_fibrillation_counts_unless_the_user_has_accepted_it():
    text = said(judged(WAVY_MS, fibrillation={(60, 61, 200): 0.6}))
    assert "atrial fibrillation for about 10 s, first at 0:01:10" in text
    assert said(judged(WAVY_MS, fibrillation={0: 0.6}, edits=Edits(accepted_s=(10.5,)))) == ""


def test_a_rhythm_that_may_be_fibrillation_counts_from_a_fifth_of_the_time():
    def text(count, sure=0.0, **edits):
        return said(
            judged(
                WAVY_MS, fibrillation={tuple(range(count)): 0.3, 900: sure}, edits=Edits(**edits)
            )
        )

    assert turns(lambda count: "may not be sinus" in text(count), 200, 202)
    assert "may not be sinus" not in text(400, 0.9)
    assert text(202, accepted_s=(10.5, 11.5)) == ""


def test_spikes_count_from_2_percent_of_the_beats():
    def text(count):
        stretch = judged(
            WAVY_MS[:99], beats={"signs": EcgSigns(spikes_s=np.r_[5, 20.5 + np.arange(count)])}
        )
        return said(stretch)

    assert (text(1), text(2), text(3)[:21]) == ("", "", "check: 3 sharp spikes")


def test_a_coarse_rate_is_named():
    assert said(signed(coarse_rate_hz=64)).startswith("check: At 64 Hz the ECG has too few")


def fixed(*parts):
    return list(fixed_rate_spans(stretch_of(np.concatenate(parts)).nn))


def steady(count=256, length_ms=1000.0):
    return np.full(count, length_ms)


def test_a_fixed_rate_needs_24_beats_and_intervals_over_480_ms():
    assert (fixed(steady(23)), fixed(steady(24))) == ([], [(0, 24)])
    assert turns(lambda length_ms: fixed(steady(length_ms=length_ms)), 480, 480.5)
    assert "The heart rate is fixed" in said(judged(steady()))


def test_it_holds_through_four_windows_of_64_beats():
    assert fixed(WAVY_MS[:64], steady(192), WAVY_MS[:64]) == []
    assert fixed(WAVY_MS[:64], steady(), WAVY_MS[:100]) == [
        (s, s + 64) for s in (64, 128, 192, 256)
    ]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_middle_three_quarters_of_a_window_span_under_eight_and_a_half_ms(sign):
    def with_odd(count, by_ms):
        return fixed(1000 + sign * by_ms * (np.arange(64) < count))

    assert turns(lambda count: with_odd(count, 100), 9, 8)
    assert turns(lambda by_ms: with_odd(9, by_ms), 8.5, 8.4)


def test_its_windows_drift_by_under_a_thousandth():
    assert turns(lambda ms: fixed(steady(64), steady(192, ms)), 1001, 1000.99)
    assert turns(lambda ms: fixed(steady(64), steady(192, ms)), 999, 999.0005)
