"""Which rises are beats, on slopes that are laid out by hand."""

import numpy as np
import pytest

from hrvworkbench.model.progress import no_progress
from hrvworkbench.pulse import upstrokes
from hrvworkbench.pulse.upstrokes import find_upstrokes, rises_of
from tests.limits import turns
from tests.pulse.waves import wave_of, wave_rising_at

BEATS = dict.fromkeys(range(1, 30), 1.0)


def test_a_rise_is_timed_by_the_steeper_half_of_its_slope():
    rises, sizes = rises_of(wave_of([-1, 0, 1, 3, 4, 2, -1, 0.5, 0.5, 0, 0]))
    assert (rises.feet.tolist(), rises.tops.tolist()) == ([2, 7], [5, 8])
    assert rises.positions == pytest.approx([(3 * 1 + 4 * 2) / 3, 7.5])
    assert (rises.heights.tolist(), sizes) == ([10, 1], pytest.approx(np.sqrt([40, 0.5])))


def test_a_wave_needs_two_rises_to_have_any_beat():
    rises, sizes = rises_of(wave_of([-1] * 9))
    assert (len(rises), len(rises.positions), len(rises.heights), len(sizes)) == (0, 0, 0, 0)
    assert [len(found_s(dict.fromkeys(times_s, 1))) for times_s in ([], [1], [1, 2])] == [0, 0, 2]


def found_s(rises, **more):
    wave = wave_rising_at(rises, **more)
    return wave.times_s(find_upstrokes(wave, no_progress).positions).round(3).tolist()


@pytest.fixture
def odds(monkeypatch):
    """The log odds of each rise before the rhythm has its say, and the refractory time."""

    def given(rises, **more):
        seen = {}

        def best_run(times_s, scores, alive, refractory_s, progress):
            seen.update(zip(times_s.round(3), scores, strict=True), refractory_s=refractory_s)
            return np.empty(0, int)

        monkeypatch.setattr(upstrokes, "best_run", best_run)
        found_s(rises, **more)
        return seen

    return given


def even_odds(share):
    return pytest.approx(5.5 * np.log(share / 0.42), abs=1e-9)


def test_a_rise_of_42_percent_of_the_usual_size_has_even_odds_and_none_has_more_than_the_usual(
    odds,
):
    found = odds(BEATS | {10.6: 0.42, 20: 3, 15.6: 1e-9}, dead=[(24.5, 25.5)])
    assert [found[s] for s in (10, 10.6, 20, 15.6)] == [even_odds(x) for x in (1, 0.42, 1, 1e-6)]
    assert (found[25], found["refractory_s"]) == (-np.inf, 0.25)


def test_the_usual_size_is_the_median_of_seven_windows_read_at_their_middles(odds):
    def window_odds(count):
        middles_s = (0.8 + 1.6 * np.arange(20)).round(1)
        rises = {s: 0.5 if 8 <= number < 8 + count else 1 for number, s in enumerate(middles_s)}
        return odds(rises | {12.8: 0.3})

    assert (window_odds(3)[13.6], window_odds(4)[13.6]) == (even_odds(0.5), even_odds(1))
    assert window_odds(4)[12.8] == even_odds(0.3 / 0.75)


@pytest.mark.parametrize("scale", [1, 0.5])
def test_a_smaller_rise_soon_after_one_of_the_last_two_pays_as_a_reflection(odds, scale):
    def price(after_s, size, between=()):
        rises = BEATS | dict.fromkeys(between, 0.01) | {10 + after_s: size}
        found = odds(rises, scale=scale)
        assert found["refractory_s"] == 0.25 * scale
        return 5.5 * np.log(size / 0.42) - found[round((10 + after_s) * scale, 3)]

    prices = price(0.47, 0.69), price(0.49, 0.69), price(0.47, 0.71)
    assert prices == pytest.approx((2.5, 0, 0), abs=1e-9)
    assert [price(0.4, 0.5, [10.1]), price(0.4, 0.5, [10.1, 10.2])] == pytest.approx(
        [2.5, 0], abs=1e-9
    )


def is_weak_pulse(size=0.2, after_s=0.6, pause_s=1.6, reflection=0.0, count=20):
    """In the fourth of the intervals, which else last a second."""
    beats_s = np.arange(count) + (pause_s - 1) * (np.arange(count) > 3)
    rises = (
        dict.fromkeys(beats_s, 1)
        | dict.fromkeys(beats_s[:-1] + 0.3, reflection)
        | {3 + after_s: size}
    )
    times_s, shares = np.array(sorted(rises.items())).T
    weak = upstrokes._weak_pulses(times_s, shares, np.flatnonzero(shares == 1))
    assert times_s[weak].tolist() in ([], [3 + after_s])
    return len(weak)


def test_a_weak_pulse_is_over_8_percent_and_over_twice_the_usual_reflection():
    assert turns(is_weak_pulse, 0.08, 0.081)
    assert turns(lambda size: is_weak_pulse(size, reflection=0.1), 0.2, 0.201)


def test_a_weak_pulse_has_room_on_both_sides_in_an_interval_over_a_quarter_too_long():
    assert turns(lambda s: is_weak_pulse(after_s=s), 0.25, 0.26)
    assert turns(lambda s: is_weak_pulse(after_s=s, pause_s=1.5), 1.25, 1.24)
    assert turns(lambda s: is_weak_pulse(pause_s=s), 1.25, 1.26)
    assert turns(lambda count: is_weak_pulse(count=count), 7, 8)


def test_weak_pulses_are_found_in_the_first_and_last_interval_and_two_in_one_pause():
    strong = dict.fromkeys([1, *range(3, 11), *range(14, 25), 26], 1)
    weak = {1.6: 0.1, 10.6: 0.12, 11.6: 0.11, 24.6: 0.1}
    assert found_s(strong | weak | {12.6: 0.1}) == sorted(strong | weak)
    assert found_s(strong | weak, scale=0.25) == pytest.approx(np.divide(sorted(strong | weak), 4))
    assert 1.6 not in found_s(strong | weak, dead=[(1.5, 1.7)])
