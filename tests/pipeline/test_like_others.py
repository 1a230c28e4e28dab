"""The presets against the output of Kubios, HRVAS and R."""

import csv

import numpy as np
import pytest

import hrvworkbench as hw
from tests.shared_data import DATA, needs_data

pytestmark = needs_data
REFERENCE, RAW = DATA / "reference", {"artefacts.detect": []}
REST = {"detrend.priors_lambda": 256, "welch.window_s": 256}
THIRD = {"detrend.method": "none", "time.nnx_ms": 20, "time.extreme_beats": 1}
# Each is explained in docs/coming-from.md.
DIFFERENT = {
    "rest": {"min_hr_bpm", "triangular_index", "tinn_ms", "burg_vlf_ms2"}
    | {"welch_lf_hf_ratio", "burg_lf_hf_ratio"},
    "third": {"pns_index", "sns_index", "sd_hr_bpm", "tinn_ms"},
}


def like_kubios(name, changes):
    return hw.analyze(
        hw.read(REFERENCE / name, review=False), hw.preset("kubios", changes)
    ).measures


def kubios_said(report):
    rows = csv.DictReader((REFERENCE / "kubios_values.csv").read_text().splitlines())
    return {row["measure"]: float(row["kubios"]) for row in rows if row["report"] == report}


@pytest.mark.parametrize(
    ("report", "name", "changes"),
    [("rest", "kubios_rest_rr.txt", REST), ("third", "kubios_third_rr_ms.txt", THIRD)],
)
def test_every_value_of_a_kubios_report_is_met_or_known_to_differ(report, name, changes):
    measures, missed = like_kubios(name, RAW | changes), set()
    for key, value in kubios_said(report).items():
        share = 0.05 if key.startswith(("welch", "burg")) else 0.015
        if abs(measures[key] - value) > (0.1 if "ns_index" in key else share * value):
            missed.add(key)
    assert missed == DIFFERENT[report]


def test_medium_correction_gives_kubioss_values_from_its_input():
    changes = REST | {"artefacts.detect": ["threshold"], "artefacts.level": "medium"}
    measures, said = like_kubios("kubios_rest_uncorrected_ms.txt", changes), kubios_said("rest")
    for key in ("rmssd_ms", "sdnn_ms"):
        assert measures[key] == pytest.approx(said[key], rel=0.03)


def test_recurrence_is_that_of_nonlinear_tseries():
    recording = hw.from_intervals(1000 * np.loadtxt(REFERENCE / "kubios_rest_rr.txt"))
    found = hw.analyze(recording, hw.preset(changes=RAW), ["recurrence"]).measures
    keys = "recurrence_rate_pct", "determinism_pct", "longest_line_count", "line_entropy"
    assert [found[key] for key in keys] == pytest.approx([3.4511, 94.4808, 62, 2.2484], abs=1e-4)
    assert found["correlation_dimension"] == pytest.approx(4.441, abs=0.001)


def test_sample_entropy_is_that_of_hrvas():
    recording = hw.read(DATA / "devices/hrvas_103.ibi", review=False)
    found = hw.analyze(recording, hw.preset("hrvas", RAW), ["nonlinear"]).measures
    assert found["sample_entropy"] == pytest.approx(2.732, abs=0.001)
