"""Accuracy and speed of the stress-test and cycle analyses: python tests/benchmarks/exercise.py"""

import argparse
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

import hrvworkbench as hw
from hrvworkbench.exercise.cycles.cycle_measures import CycleSession, analyze_cycles
from hrvworkbench.exercise.recovery.recovery_measures import analyze_recovery
from hrvworkbench.exercise.recovery.thresholds import PEAK_SHARE
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.signals import POWER, Load
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.exercise import bouts_session, cycles_session, stress_test

EXERCISE = hw.preset("exercise")


@dataclass(frozen=True)
class GradedTest:
    subject: int
    recording: hw.Recording
    load: Span
    fall_60s_bpm: float | None  # None where the ergometer stopped during lost data.
    thresholds_bpm: Floats
    thresholds_w: list[float]
    power: Load


def graded_tests(data: Path) -> Iterator[GradedTest]:
    """The ACTES tests. A threshold's heart rate is interpolated between the loads' medians."""
    table = np.genfromtxt(data / "exercise" / "graded_tests.csv", delimiter=",", names=True)
    listed = np.loadtxt(
        data / "exercise" / "graded_tests_thresholds.csv", delimiter=",", skiprows=1
    )
    for subject, *thresholds_w in listed:
        rows = table[table["ID"] == subject]
        known = ~np.isnan(rows["RR"])
        steps_s = np.where(known, rows["RR"] / 1000, np.diff(rows["time"], prepend=np.nan))
        beats_s = np.r_[0, np.cumsum(steps_s)]
        recording = hw.Recording(
            beats=Beats.unlabelled(beats_s), gaps=Spans(beats_s[:-1][~known], beats_s[1:][~known])
        )
        load = Span(*beats_s[1:][rows["power"] > 0][[0, -1]])
        times_s, bpm, power_w = beats_s[1:][known], 60000 / rows["RR"][known], rows["power"][known]
        around = [bpm[abs(times_s - load.end_s - delay_s) <= 2.5] for delay_s in (0, 60)]
        fall_bpm = float(np.median(around[0]) - np.median(around[1])) if len(around[0]) else None
        loads_w = np.unique(power_w[power_w > 0])
        loads_bpm = [np.median(bpm[power_w == watts]) for watts in loads_w]
        thresholds_bpm = np.interp(thresholds_w, loads_w, loads_bpm, right=np.nan)
        yield GradedTest(
            int(subject),
            recording,
            load,
            fall_bpm,
            thresholds_bpm,
            thresholds_w,
            Load(POWER, beats_s[1:], rows["power"]),
        )


def describe(name: str, errors: list[float], unit: str) -> None:
    known = np.array(errors)[~np.isnan(errors)]
    print(
        f"  {name}: n {len(known)}, mean {known.mean():+.1f} ± {known.std(ddof=1):.1f}, "
        f"median size {np.median(abs(known)):.1f}, {known.min():+.1f} to {known.max():+.1f} {unit}"
    )


def real_tests(data: Path) -> None:
    tests = list(graded_tests(data))

    def measured(key: str, settings: hw.Settings = EXERCISE) -> Floats:
        results = (hw.analyze(test.recording, settings, ["recovery"]) for test in tests)
        return np.array([result.measures.get(key, np.nan) for result in results])

    print("Graded tests, found less measured")
    falls_bpm = np.array([test.fall_60s_bpm for test in tests], float)
    starts_s, ends_s = np.array([test.load for test in tests]).T
    ends_s[np.isnan(falls_bpm)] = np.nan
    describe("start of exercise", list(measured("exercise_start_s") - starts_s), "s")
    describe("start of recovery", list(measured("recovery_start_s") - ends_s), "s")
    describe("fall after 60 s", list(measured("hrr_60s_bpm") - falls_bpm), "bpm")
    print(f"  R² {np.sort(measured('recovery_r_squared')).round(2)}")
    for smoothness, number in product((500, 0), (1, 2)):
        settings = EXERCISE.changed({"recovery.alpha1_priors_lambda": smoothness})
        truth_bpm = [test.thresholds_bpm[number - 1] for test in tests]
        errors = measured(f"alpha1_threshold_{number}_bpm", settings) - truth_bpm
        describe(f"threshold {number}, λ {smoothness}", list(errors), "bpm")
    truth_bpm, peaks_bpm = np.array([t.thresholds_bpm[0] for t in tests]), measured("peak_hr_bpm")
    shares = truth_bpm / peaks_bpm
    others = (shares.sum() - shares) / (len(shares) - 1)
    print(f"  the first threshold's mean share of the peak: {shares.mean():.3f}")
    describe("that share alone, each subject left out", list(others * peaks_bpm - truth_bpm), "bpm")
    combined_bpm = measured("threshold_1_bpm") + (others - PEAK_SHARE) * peaks_bpm / 2
    describe("combined, each subject left out", list(combined_bpm - truth_bpm), "bpm")
    tests = [
        replace(test, recording=replace(test.recording, loads=(test.power,))) for test in tests
    ]
    describe("start of recovery, with power", list(measured("recovery_start_s") - ends_s), "s")
    for key, number in (
        ("alpha1_threshold_1_w", 0),
        ("threshold_1_w", 0),
        ("alpha1_threshold_2_w", 1),
    ):
        describe(key, list(measured(key) - [test.thresholds_w[number] for test in tests]), "W")


def simulated_recoveries(count: int) -> None:
    print(f"Simulated recoveries, {count} a row: τ 30–120 s, peak 140–190 bpm, lag 0–12 s")
    for recovery_s, share, variability, weighted in (
        (360, 0.02, 1, False),
        (360, 0.05, 1, False),
        (180, 0.02, 1, False),
        (360, 0.02, 2, False),
        (360, 0.02, 1, True),
        (180, 0.02, 1, True),
        (360, 0.02, 2, True),
    ):
        settings = EXERCISE.changed({"recovery.weighted": weighted})
        errors_pct, covered, random = [], [], np.random.default_rng(1)
        for seed in range(count):
            test = stress_test(
                exercise_s=360,
                recovery_s=recovery_s,
                tau_s=random.uniform(30, 120),
                peak_bpm=random.uniform(140, 190),
                lag_s=random.uniform(0, 12),
                variability=variability,
                artefact_share=share,
                seed=seed,
            )
            found = hw.analyze(
                hw.from_intervals(test.intervals_ms), settings, ["recovery"]
            ).measures
            errors_pct.append(100 * (found.get("recovery_tau_s", np.inf) / test.tau_s - 1))
            low_s, high_s = (found.get(f"recovery_tau_{end}_s", np.nan) for end in ("low", "high"))
            covered.append(low_s <= test.tau_s <= high_s)
        print(
            f"  {recovery_s} s, {share:.0%} artefacts, variability × {variability}, "
            f"{'weighted' if weighted else 'plain'}: "
            f"median {np.median(errors_pct):+.1f} %, "
            f"median size {np.median(np.abs(errors_pct)):.1f} %, covered {np.mean(covered):.0%}, "
            f"no τ {np.isinf(errors_pct).sum()}"
        )


def simulated_bouts(count: int) -> None:
    print(f"Simulated bouts with plateaus, {count} sessions a row: on τ 15–50 s, off τ 25–80 s")
    for work_s, rest_s, drift in ((300, 240, 0), (300, 240, 2), (180, 180, 1), (240, 120, 1)):
        errors_pct, flags, random = [], [], np.random.default_rng(3)
        for seed in range(count):
            taus_s = {"on_tau_s": random.uniform(15, 50), "off_tau_s": random.uniform(25, 80)}
            session = bouts_session(
                random.uniform(130, 175, 3).tolist(),
                work_s=work_s,
                rest_s=rest_s,
                drift_bpm_per_min=drift,
                artefact_share=0.02,
                seed=seed,
                **taus_s,
            )
            result = hw.analyze(hw.from_intervals(session.intervals_ms), EXERCISE, ["cycles"])
            for row in result.tables["cycles"].records():
                errors_pct.append([100 * ((row[k] or np.inf) / v - 1) for k, v in taus_s.items()])
                flags.append(bool(row["flags"]))
        on, off = np.median(np.abs(errors_pct), axis=0)
        print(
            f"  {work_s} s on, {rest_s} s off, drift {drift} bpm/min: median size of the error "
            f"{on:.1f} % on, {off:.1f} % off; flagged {np.mean(flags):.0%}; {len(flags)} bouts; "
            f"no τ {np.isinf(errors_pct).sum(axis=0)}"
        )


def simulated_sessions(count: int) -> None:
    print(f"Simulated sessions, {count} a row: 3–7 cycles of 30–60 s, 2 % artefacts")
    for rest_s, lost_s in product((210, 45), (0, 20)):
        right, errors_s, random = 0, [], np.random.default_rng(2)
        for seed in range(count):
            peaks_bpm = np.linspace(0.6, 0.92, 3 + seed % 5) * random.uniform(160, 190)
            session = cycles_session(
                peaks_bpm.tolist(),
                burst_s=random.uniform(30, 60),
                rest_s=rest_s,
                rest_bpm=random.uniform(60, 75),
                artefact_share=0.02,
                seed=seed,
            )
            true_s = np.array([cycle.peak_s for cycle in session.cycles])
            holes_s = true_s + random.uniform(-50, 40, len(true_s))
            recording = hw.from_intervals(session.intervals_ms)
            recording = replace(recording, gaps=Spans(holes_s, holes_s + lost_s))
            found = hw.analyze(recording, EXERCISE, ["cycles"]).detail(CycleSession)
            marks = found.marks if found else ()
            if len(marks) == len(true_s):
                errors_s += [abs(m.peak_s - t) for m, t in zip(marks, true_s, strict=True)]
                right += all(m.start_s < t < m.end_s for m, t in zip(marks, true_s, strict=True))
        print(
            f"  rests of {rest_s} s, {lost_s} s lost a cycle: every cycle found in {right}, "
            f"peak off by {np.median(errors_s):.1f} s in the median"
        )


def finds_exercise(recording: hw.Recording) -> bool:
    return bool(hw.analyze(recording, EXERCISE, ["recovery"]).found_periods)


def without_a_test(data: Path) -> None:
    print("Recordings without a stress test")
    records = sorted((data / "mitdb").glob("*.hea"))
    found = [path.stem for path in records if finds_exercise(hw.read(path))]
    print(f"  MIT-BIH: exercise found in {len(found)} of {len(records)} {found}")
    holters = [path for path in sorted((data / "holter").iterdir()) if path.suffix != ".ecg"]
    found = [path.stem for path in holters if finds_exercise(hw.read(path))]
    print(f"  Day-long Holters: exercise found in {len(found)} of {len(holters)} {found}")


def speed(data: Path) -> None:
    print("CPU seconds after cleaning")
    day_ms = np.loadtxt(data / "holter" / "nsr002_rr_secs.txt") * 1000
    test_ms = stress_test().intervals_ms
    for name, intervals_ms in (
        ("stress test", test_ms),
        ("one day", day_ms),
        ("one day with a test", np.r_[day_ms, test_ms]),
        ("ten days with a test", np.r_[np.tile(day_ms, 10), test_ms]),
    ):
        stretch = prepare(hw.from_intervals(intervals_ms), EXERCISE)
        figures = []
        for group, analyze in (("recovery", analyze_recovery), ("cycles", analyze_cycles)):
            began_s = time.process_time()
            with suppress(Unavailable):
                analyze(stretch, Findings(), no_progress)
            figures.append(f"{group} {time.process_time() - began_s:.2f}")
        print(f"  {name}: {', '.join(figures)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--count", type=int, default=400, help="simulations for each row")
    arguments = parser.parse_args()
    simulated_recoveries(arguments.count)
    simulated_sessions(arguments.count)
    simulated_bouts(arguments.count)
    if arguments.data.is_dir():
        real_tests(arguments.data)
        without_a_test(arguments.data)
        speed(arguments.data)


if __name__ == "__main__":
    main()
