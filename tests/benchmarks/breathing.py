"""Accuracy and speed of the breathing rate and of breathing-guided tracking."""

import argparse
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import hrvworkbench as hw
from hrvworkbench.analysis.breathing_rate import BreathingRate, breathing_rate
from hrvworkbench.exercise.breathing.details import Tracks
from hrvworkbench.exercise.breathing.tracker import strongest_in, track
from hrvworkbench.exercise.breathing.tracks import UNSURE_BELOW
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.signals import Signal
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate import breathing as simulated
from hrvworkbench.simulate.breathing import Modulation, exercise_modulation
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg

SOURCES = ("respiration", "ecg", "rr")
SCORED_S = (64, 836)
DEPTH_BPM = 2.0  # Heart rate moves by this much for an amplitude of 1 in the simulation.


def settings_with(**changes: object) -> hw.Settings:
    return hw.Settings().changed({f"breathing.{name}": value for name, value in changes.items()})


def amplitude_errors_pct(
    truth: Modulation, settings: hw.Settings, seed: int, wrong_hz: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Absolute errors of LF and HF amplitude at 15 dB, each second; NaN where a band is empty."""
    centres = np.arange(0, len(truth.times_s), round(simulated.RATE_HZ))
    found = track(truth.signal(15, seed), truth.breathing_hz + wrong_hz, centres, settings)
    hf_band_hz: tuple[Floats | float, Floats | float] = (0.15, 1.0)
    if settings.breathing.estimator != "ucr":
        hf_band_hz = np.maximum(found.guide_hz - 0.125, 0.15), found.guide_hz + 0.125
    lf = strongest_in(found.tones, 0.04, 0.15)[1] / truth.lf_amplitude[centres]
    hf = strongest_in(found.tones, *hf_band_hz)[1] / truth.hf_amplitude[centres]
    scored = slice(SCORED_S[0], SCORED_S[1] + 1)
    return 100 * abs(lf[scored] - 1), 100 * abs(hf[scored] - 1)


def beats_of(truth: Modulation, snr_db: float = 15, seed: int = 0) -> Floats:
    mean_bpm = simulated.exercise_heart_rate_bpm(truth.times_s)
    heart_rate_bpm = mean_bpm + DEPTH_BPM * truth.signal(snr_db, seed)
    return simulated.beats_following(truth.times_s, heart_rate_bpm)


def hf_errors_pct(tracks: Tracks, truth: Modulation) -> Floats:
    true_bpm = DEPTH_BPM * np.interp(tracks.times_s, truth.times_s, truth.hf_amplitude)
    scored = (tracks.times_s >= SCORED_S[0]) & (tracks.times_s <= SCORED_S[1])
    return 100 * abs(tracks.hf.amplitude_bpm / true_bpm - 1)[scored]


def hard_exercise() -> tuple[hw.Recording, Modulation]:
    """A noisy ECG and respiration channel, with breathing from 0.25 up to 0.8 Hz and back."""
    truth = exercise_modulation("linear")
    truth = replace(truth, breathing_hz=np.interp(truth.breathing_hz, (0.25, 0.7), (0.25, 0.8)))
    beats_s = beats_of(truth, snr_db=10)[1:]
    gains = 1 + 0.05 * np.interp(beats_s, truth.times_s, truth.breath)
    ecg = simulate_ecg(Beats.unlabelled(beats_s), 250, EcgShape(noise_mv=0.05), beat_gains=gains)
    noise = np.random.default_rng(1).normal(size=(2, len(truth.times_s)))
    chest = truth.breath + 0.5 * noise[0] + 0.1 * np.cumsum(noise[1])
    respiration = Signal.from_samples(chest, simulated.RATE_HZ, "Respiration")
    return replace(hw.from_ecg(ecg, 250), respiration=respiration), truth


def rate_from(recording: hw.Recording, source: str) -> BreathingRate:
    return breathing_rate(prepare(recording, settings_with(source=source)))


def marked_record(data: Path, number: int) -> tuple[hw.Recording, list[Floats]]:
    """A BIDMC record, and the times of its breaths by each of its two annotators."""
    stem = data / "breathing" / f"bidmc_{number:02d}"
    marks = np.genfromtxt(f"{stem}_Breaths.csv", delimiter=",", skip_header=1)
    recording = hw.read(f"{stem}_Signals.csv", channel="II")
    return recording, [column[np.isfinite(column)] / 125 for column in marks.T]


def error_against_marks_hz(rate: BreathingRate, breaths_s: Floats) -> float:
    """Median error against the marked breaths in each 32 s. A missing rate counts as wrong."""
    times_s = np.arange(breaths_s[0] + 16, breaths_s[-1] - 16)
    before, after = np.interp([times_s - 16, times_s + 16], breaths_s, np.arange(len(breaths_s)))
    return _median_error(rate.at(times_s), (after - before) / 32)


def _median_error(found: Floats, true: Floats) -> float:
    return float(np.median(np.nan_to_num(abs(found - true), nan=np.inf)))


def _print_simulation(realisations: int) -> None:
    truth = exercise_modulation("physiological")
    print(f"PV simulation, 15 dB, {realisations} realisations: amplitude error, %")
    for name, settings, wrong_hz in (
        ("UCR", settings_with(estimator="ucr"), 0),
        ("CVR", settings_with(estimator="cvr"), 0),
        ("CVT", hw.Settings(), 0),
        ("CVT, rate 0.02 Hz high", hw.Settings(), 0.02),
        ("CVT, rate 0.02 Hz low", hw.Settings(), -0.02),
        ("CVT, rate 0.02 Hz high, unrefined", settings_with(refinement_passes=0), 0.02),
    ):
        errors = [amplitude_errors_pct(truth, settings, n, wrong_hz) for n in range(realisations)]
        lf, hf = np.stack(errors, axis=1)
        print(f"  {name}: HF {_summary(hf)}; LF {_summary(lf)}")
    whole_way = []
    for seed in range(min(realisations, 10)):
        recording = hw.from_intervals(1000 * np.diff(beats_of(truth, seed=seed)))
        whole_way.append(hf_errors_pct(_tracks(recording), truth))
    print(f"  CVT from beat times alone, {len(whole_way)} realisations: HF {_summary(whole_way)}")


def _tracks(recording: hw.Recording) -> Tracks:
    tracks = hw.analyze(recording, only=["breathing"]).detail(Tracks)
    assert tracks is not None
    return tracks


def _summary(errors: Floats | list[Floats]) -> str:
    missing_pct = 100 * np.isnan(errors).mean()
    return f"{np.nanmean(errors):.2f} ± {np.nanstd(errors):.2f} ({missing_pct:.1f} % missing)"


def _print_simulated_rates() -> None:
    recording, truth = hard_exercise()
    print("Breathing rate in simulated exercise up to 0.8 Hz: error, Hz")
    for source in SOURCES:
        errors_hz = abs(rate_from(recording, source).at(truth.times_s) - truth.breathing_hz)
        median_hz, high_hz = np.nanpercentile(errors_hz, (50, 95))
        print(f"  {source}: median {median_hz:.4f}, 95th percentile {high_hz:.4f}")


def _print_marked_rates(data: Path) -> None:
    print("BIDMC, worse of two annotators: median error in Hz over 32 s (breath by breath)")
    for number in range(1, 5):
        recording, annotations = marked_record(data, number)
        singles = [((marks[1:] + marks[:-1]) / 2, 1 / np.diff(marks)) for marks in annotations]
        between_hz = _median_error(np.interp(singles[0][0], *singles[1]), singles[0][1])
        print(f"  record {number}: annotators differ by ({between_hz:.4f})")
        for source in SOURCES:
            rate = rate_from(recording, source)
            windowed_hz = max(error_against_marks_hz(rate, marks) for marks in annotations)
            single_hz = max(_median_error(rate.at(times_s), true) for times_s, true in singles)
            print(
                f"    {source}: {windowed_hz:.4f} ({single_hz:.4f}), "
                f"confidence {rate.confidence.mean():.2f}"
            )


def _print_graded_tests(data: Path) -> None:
    table = np.genfromtxt(data / "exercise" / "graded_tests.csv", delimiter=",", names=True)
    tests = [_tracks(hw.from_intervals(table["RR"][table["ID"] == n])) for n in set(table["ID"])]
    beats = np.isfinite(np.concatenate([test.heart_rate_bpm for test in tests]))
    no_lf = np.isnan(np.concatenate([test.lf.frequency_hz for test in tests]))[beats].mean()
    unsure = (np.concatenate([test.confidence for test in tests])[beats] < UNSURE_BELOW).mean()
    print(f"{len(tests)} graded tests: no LF {no_lf:.0%}, breathing uncertain {unsure:.0%} of time")


def _print_cost(name: str, work: Callable[[], object]) -> None:
    spent_s = []
    for _ in range(3):
        start_s = time.process_time()
        work()
        spent_s.append(time.process_time() - start_s)
    tracemalloc.start()
    work()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"  {name}: {np.median(spent_s):.2f} s, {peak_mb:.0f} MB")


def _print_speed() -> None:
    print("CPU time on one core (median of 3), and peak memory")
    beats_s = beats_of(exercise_modulation("physiological"))
    test = hw.from_intervals(np.r_[resting_intervals(301, 750), 1000 * np.diff(beats_s)])
    _print_cost("20-minute test, from intervals to tables", partial(_tracks, test))
    _print_cost("2 hours", partial(_tracks, hw.from_intervals(resting_intervals(7190))))
    day = Beats.unlabelled(np.cumsum(resting_intervals(86400)) / 1000)
    signal = Signal.from_samples(simulate_ecg(day).astype(np.float32), 250)
    holter = hw.Recording(ecg=signal, respiration=signal, beats=day)
    for source in SOURCES:
        stretch = prepare(holter, settings_with(source=source).changed({"beats.source": "stored"}))
        _print_cost(f"breathing rate of 24 hours from {source}", partial(breathing_rate, stretch))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--realisations", type=int, default=100)
    arguments = parser.parse_args()
    with threadpool_limits(1):
        _print_speed()
        _print_simulated_rates()
        if arguments.data.is_dir():
            _print_marked_rates(arguments.data)
            _print_graded_tests(arguments.data)
        _print_simulation(arguments.realisations)


if __name__ == "__main__":
    main()
