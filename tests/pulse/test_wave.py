"""Reading a pulse wave: its filter, its dead stretches and which way is up."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.spans import Span
from hrvworkbench.pulse import wave as waves
from hrvworkbench.pulse.wave import read_wave, upward_sign
from tests.limits import turns
from tests.pulse.waves import source_of, wave_of

WHOLE = Span(-5, 500)


def species(scale):
    return BeatSettings(refractory_ms=scale * BeatSettings().refractory_ms)


def sine(hz=1.0, rate_hz=100, seconds=40):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz + 0.1)


@pytest.mark.parametrize(
    ("rate_hz", "scale", "new_hz"),
    [
        (25, 1, 100),
        (60, 1, 120),
        (100, 1, 100),
        (199, 1, 199),
        (250, 1, 125),
        (100, 0.25, 400),
        (1000, 0.25, 500),
    ],
)
def test_a_wave_is_brought_near_100_hz_by_a_whole_factor_and_keeps_its_clock(
    rate_hz, scale, new_hz
):
    source = source_of(1000 + sine(2 / scale, rate_hz), rate_hz)
    wave = read_wave(source, Span(10, 30), species(scale), -1)
    assert (wave.rate_hz, wave.span, list(wave.dead)) == (new_hz, (10, 30), [])
    middle = np.arange(8 * new_hz, 12 * new_hz)
    expected = -np.sin(4 * np.pi / scale * wave.times_s(middle) + 0.1)
    assert wave.values[middle] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("hz", [0.25, 0.5, 8, 16])
def test_the_band_is_a_butterworth_from_half_a_hertz_to_8_run_both_ways(hz):
    gain = abs(signal.freqz(*signal.butter(2, [0.5, 8], "band", fs=100), [hz], fs=100)[1][0]) ** 2
    wave = read_wave(source_of(sine(hz)), WHOLE, species(1))
    assert wave.span == (0, 40)
    assert wave.values[1500:2500] == pytest.approx(gain * sine(hz)[1500:2500], abs=1e-4)


def test_a_time_is_at_least_one_sample():
    wave = wave_of(np.zeros(9), scale=0.5)
    assert [wave.count(human_s) for human_s in (0, 0.016, 1.5)] == [1, 2, 150]


@pytest.mark.parametrize("scale", [1, 0.5])
def test_a_wave_needs_two_seconds_of_samples(scale):
    def is_read(count):
        values = np.r_[sine()[:count], np.nan, 1e16, -1e17]
        return read_wave(source_of(values), WHOLE, species(scale))

    assert turns(is_read, round(200 * scale) - 1, round(200 * scale))


@pytest.mark.parametrize("scale", [1, 0.5])
@pytest.mark.parametrize(("value", "longest_s", "extra"), [(np.nan, 0.05, 0), (3.0, 1.5, 1)])
def test_over_50_ms_missing_or_a_second_and_a_half_flat_is_dead(scale, value, longest_s, extra):
    def dead(count):
        values = sine(rate_hz=200)
        values[3001 : 3001 + count + extra] = value
        wave = read_wave(source_of(values, 200), Span(10, 30), species(scale))
        assert np.isfinite(wave.values).all()
        return list(wave.dead)

    most = round(200 * scale * longest_s)
    assert dead(most) == []
    assert dead(most + 1) == [pytest.approx((3001 / 200, (3002 + most) / 200))]


def test_missing_samples_are_bridged_by_a_line():
    values = signal.sawtooth(2 * np.pi * np.arange(1000) / 100, 0.5)
    holed = np.where(abs(np.arange(1000) - 520) < 3, np.nan, values)
    whole, bridged = (
        read_wave(source_of(item), WHOLE, species(1)).values for item in (values, holed)
    )
    assert bridged == pytest.approx(whole)


def skewed(skewness, count=400):
    """Slopes of two values whose mean is nought."""
    share = (1 - skewness / np.sqrt(4 + skewness**2)) / 2
    return 0.01 * ((np.arange(count) < round(count * share)) - round(count * share) / count)


@pytest.fixture
def looked_at(monkeypatch):
    def sign_of(slopes, seconds=60):
        spans = []
        monkeypatch.setattr(
            waves, "read_wave", lambda _, span, __: spans.append(span) or wave_of(slopes)
        )
        return upward_sign(source_of(np.zeros(25 * seconds), 25), species(1)), spans

    return sign_of


def test_a_wave_is_turned_if_most_pieces_of_four_seconds_are_clearly_skewed_downwards(looked_at):
    assert [looked_at(skewed(value))[0] for value in (-0.14, -0.16, 1)] == [1, -1, 1]
    pieces = skewed(-0.2), skewed(-0.2), 100 * skewed(2), np.zeros(800), 100 * skewed(2, 399)
    assert looked_at(np.concatenate(pieces))[0] == -1
    assert (looked_at(skewed(-1, 200))[0], looked_at(np.zeros(800))[0]) == (-1, 1)


@pytest.mark.parametrize(("seconds", "count"), [(59, 2), (60, 3), (150, 4), (1300, 14)])
def test_up_to_14_minutes_spread_over_the_recording_are_looked_at(looked_at, seconds, count):
    expected = [pytest.approx((at - 30, at + 30)) for at in np.linspace(0, seconds, count)]
    assert looked_at(skewed(1), seconds)[1] == expected


@pytest.mark.parametrize(("polarity", "sign"), [("positive", 1), ("negative", -1)])
def test_a_chosen_polarity_outranks_the_wave(polarity, sign):
    source = source_of(signal.sawtooth(np.arange(2000) / 15, 0.5 + 0.4 * sign))
    assert upward_sign(source, species(1)) == -sign
    assert upward_sign(source, replace(species(1), polarity=polarity)) == sign
