"""Measures beside other programs' output, and the interval detector beside labelled beats."""

import argparse
import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hrvworkbench as hw
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import sinusoidal_intervals

Expected = dict[str, tuple[float, float]]  # The other program's value, and the tolerance in %.

_KUBIOS: Expected = {
    "mean_nn_ms": (792.8006, 0.01),
    "sdnn_ms": (71.4176, 0.2),
    "rmssd_ms": (58.3838, 0.2),
    "pnnx_pct": (28.2303, 1.5),
    "sd1_ms": (41.3127, 0.3),
    "sd2_ms": (92.1512, 0.3),
    "sample_entropy": (1.3886, 1.5),
    "approximate_entropy": (1.2222, 1.5),
    "dfa_alpha1": (1.2178, 1),
    "dfa_alpha2": (0.1351, 2),
    "welch_lf_ms2": (3377.5, 6),
    "welch_hf_ms2": (1536.9, 6),
    "burg_lf_ms2": (3347.9, 6),
    "burg_hf_ms2": (1523.8, 6),
}
# HRVAS prints three or four digits, and the tolerances are that rounding.
_HRVAS: Expected = {
    "mean_nn_ms": (845.3, 0.01),
    "sdnn_ms": (38.3, 0.15),
    "rmssd_ms": (29.2, 0.2),
    "nnx_count": (25, 0),
    "mean_hr_bpm": (71.1, 0.1),
    "sd1_ms": (20.7, 0.25),
    "sd2_ms": (50.1, 0.1),
    "sample_entropy": (1.928, 0.03),
    "dfa_alpha1": (0.932, 0.06),
    "dfa_alpha2": (0.980, 0.06),
}
# ANSI/AAMI EC57's patterns: mean interval and amplitude in ms, and frequency in Hz.
_EC57 = {"hf": (800, 35, 0.25), "lf": (1000, 70, 0.1), "vlf": (3000, 280, 1 / 30)}
# The input of each whole Kubios report, and the settings that it states.
KUBIOS_REPORTS = {
    "rest": ("kubios_rest_rr.txt", {"detrend.priors_lambda": 256, "welch.window_s": 256}),
    "third": (
        "kubios_third_rr_ms.txt",
        {"detrend.method": "none", "time.nnx_ms": 20, "time.extreme_beats": 1},
    ),
}


@dataclass(frozen=True)
class Comparison:
    peer: str
    key: str
    theirs: float
    tolerance_pct: float
    ours: float


def _compare(
    peer: str, intervals_ms: Floats, expected: Expected, preset: str = "standard", **changes: object
) -> Iterator[Comparison]:
    named = {key.replace("__", "."): value for key, value in changes.items()}
    settings = hw.preset(preset, {"artefacts.detect": [], **named})
    measures = hw.analyze(hw.from_intervals(intervals_ms), settings).measures
    return (Comparison(peer, key, *pair, measures[key]) for key, pair in expected.items())


def comparisons(data: Path) -> Iterator[Comparison]:
    folder = data / "reference"
    kubios_ms = 1000 * np.loadtxt(folder / "kubios_rest_rr.txt")
    yield from _compare(
        "Kubios 3.3", kubios_ms, _KUBIOS, "kubios", detrend__priors_lambda=256, welch__window_s=256
    )
    hrvas_ms = 1000 * np.loadtxt(data / "devices" / "hrvas_103.ibi", delimiter=",")[:, 1]
    yield from _compare(
        "HRVAS", hrvas_ms, _HRVAS, dfa__short_beats=(4, 13), dfa__long_beats=(14, 64)
    )
    for band, (mean_ms, amplitude_ms, frequency_hz) in _EC57.items():
        pattern_ms = sinusoidal_intervals(3600, [(frequency_hz, amplitude_ms)], mean_ms).round()
        powers: Expected = {
            f"{m}_{band}_ms2": (amplitude_ms**2 / 2, 5) for m in ("welch", "burg", "lomb")
        }
        yield from _compare("EC57", pattern_ms, powers)

    noise = np.loadtxt(folder / "physionet_sampen_input.txt")
    yield from _compare("PhysioNet", 800 + 30 * noise, {"sample_entropy": (2.197225, 0.05)})
    log_size, log_fluctuation = np.loadtxt(folder / "physionet_dfa_output.txt")[:8].T
    slope: Expected = {"dfa_alpha1": (np.polyfit(log_size, log_fluctuation, 1)[0], 0.1)}
    yield from _compare(
        "PhysioNet",
        700 + np.loadtxt(folder / "physionet_dfa_input.txt"),
        slope,
        dfa__short_beats=(4, 11),
    )


def beside_kubios(data: Path, report: str, medium: bool = False) -> dict[str, tuple[float, float]]:
    """Its value and ours, by measure. With `medium`, ours are from its uncorrected input."""
    folder, (name, changes) = data / "reference", KUBIOS_REPORTS[report]
    path = folder / ("kubios_rest_uncorrected_ms.txt" if medium else name)
    cleaning = {"artefacts.detect": ["threshold"] * medium, "artefacts.level": "medium"}
    ours = hw.analyze(hw.read(path, review=False), hw.preset("kubios", changes | cleaning)).measures
    rows = csv.DictReader((folder / "kubios_values.csv").read_text().splitlines())
    return {
        row["measure"]: (float(row["kubios"]), ours[row["measure"]])
        for row in rows
        if row["report"] == report
    }


def _print_kubios_reports(data: Path) -> None:
    reports = [beside_kubios(data, report) for report in KUBIOS_REPORTS]
    reports.append(beside_kubios(data, "rest", medium=True))
    for key in reports[0]:
        cells = (_difference(key, *found[key]) if key in found else "" for found in reports)
        print(f"| `{key}` | {' | '.join(cells)} |")


def _difference(key: str, theirs: float, ours: float) -> str:
    is_index = key in ("pns_index", "sns_index")
    return f"{ours - theirs:+.2f}" if is_index else f"{100 * (ours / theirs - 1):+.1f} %"


def _score_detector(title: str, paths: list[Path]) -> None:
    """The labelled beats' intervals are given without their labels."""
    found = ectopic = false = normal = used = 0
    for path in paths:
        labelled = hw.read(path, review=False)
        assert labelled.beats is not None
        is_normal = labelled.beats.labels == Label.NORMAL
        rhythms = " ".join(marker.text.lower() for marker in labelled.markers)
        if is_normal.mean() < 0.9 or any(
            word in rhythms for word in ("fibrill", "flutter", "block", "paced")
        ):
            continue
        cleaned = prepare(hw.from_intervals(labelled.beats.intervals_ms), hw.Settings()).cleaned
        assert cleaned is not None
        flagged, is_nn = cleaned.flags > 0, is_normal[:-1] & is_normal[1:]
        found += np.sum((flagged[:-1] | flagged[1:])[~is_normal[1:-1]])
        ectopic += np.sum(~is_normal[1:-1])
        false, normal, used = false + np.sum(flagged & is_nn), normal + is_nn.sum(), used + 1
    print(
        f"{title}, {used} records: {100 * found / ectopic:.1f} % of {ectopic} ectopic beats "
        f"flagged, {100 - 100 * false / normal:.2f} % of {normal} NN intervals left alone"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    data = parser.parse_args().data
    _print_kubios_reports(data)
    for row in comparisons(data):
        difference_pct = 100 * (row.ours / row.theirs - 1)
        cells = row.peer, f"`{row.key}`", f"{row.theirs:.5g}", f"{row.ours:.5g}"
        print(f"| {' | '.join(cells)} | {difference_pct:+.2f} % |")
    _score_detector("MIT-BIH", sorted((data / "mitdb").glob("*.hea")))
    _score_detector("Normal sinus rhythm days", sorted((data / "holter").glob("*.hea")))


if __name__ == "__main__":
    main()
