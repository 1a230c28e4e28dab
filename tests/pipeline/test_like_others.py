"""The presets against the output of Kubios, HRVAS and R."""

import numpy as np
import pytest

import hrvworkbench as hw
from tests.benchmarks.agreement import KUBIOS_REPORTS, beside_kubios
from tests.shared_data import DATA, needs_data

pytestmark = needs_data
REFERENCE, RAW = DATA / "reference", {"artefacts.detect": []}
# Each is explained in docs/coming-from.md.
DIFFERENT = {
    "rest": {"min_hr_bpm", "triangular_index", "tinn_ms", "burg_vlf_ms2"}
    | {"welch_lf_hf_ratio", "burg_lf_hf_ratio"},
    "third": {"pns_index", "sns_index", "sd_hr_bpm", "tinn_ms"},
}


@pytest.mark.parametrize("report", KUBIOS_REPORTS)
def test_every_value_of_a_kubios_report_is_met_or_known_to_differ(report):
    missed = set()
    for key, (theirs, ours) in beside_kubios(DATA, report).items():
        share = 0.05 if key.startswith(("welch", "burg")) else 0.015
        if abs(ours - theirs) > (0.1 if "ns_index" in key else share * theirs):
            missed.add(key)
    assert missed == DIFFERENT[report]


def test_medium_correction_gives_kubioss_values_from_its_input():
    found = beside_kubios(DATA, "rest", medium=True)
    for theirs, ours in (found["rmssd_ms"], found["sdnn_ms"]):
        assert ours == pytest.approx(theirs, rel=0.03)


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
