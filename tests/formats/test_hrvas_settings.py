"""Importing the settings files of HRVAS."""

import pytest

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings
from hrvworkbench.storage.hrvas_settings import import_hrvas_settings
from tests.formats.writers import mat

RAT = {
    "ArtLocatePer": 1, "ArtLocatePerVal": 25, "ArtLocateSD": 0, "ArtLocateMed": 1,
    "ArtReplace": "Spline", "Detrend": "Smothness Priors", "PriorsLambda": 155, "pNNx": 10,
    "SDNNi": 0.5, "VLF": [0, 0.16], "LF": [0.16, 0.6], "HF": [0.6, 3], "Interp": 10,
    "WinWidth": 256, "WinOverlap": 64, "AROrder": 12, "m": 3, "r": 0.15, "n1": 4, "n2": 60,
    "breakpoint": 10, "tfWinSize": 30, "tfOverlap": 6,
}  # fmt: skip


def imported(tmp_path, **changes):
    (tmp_path / "settings.mat").write_bytes(mat(settings=RAT | changes))
    return import_hrvas_settings(tmp_path / "settings.mat")


def test_samples_and_minutes_become_seconds_and_percent(tmp_path):
    expected = {
        "artefacts.detect": ["percent", "median"],
        "artefacts.change_pct": 25,
        "correction.method": "spline",
        "detrend.method": "priors",
        "detrend.priors_lambda": 155,
        "time.nnx_ms": 10,
        "time.segment_s": 30,
        "bands.vlf_hz": [0, 0.16],
        "bands.lf_hz": [0.16, 0.6],
        "bands.hf_hz": [0.6, 3],
        "resample.rate_hz": 10,
        "welch.window_s": 25.6,
        "welch.overlap_pct": 25,
        "burg.order": 12,
        "entropy.template_length": 2,
        "entropy.tolerance_sd": 0.15,
        "dfa.short_beats": [4, 10],
        "dfa.long_beats": [11, 60],
        "time_frequency.window_s": 30,
        "time_frequency.overlap_pct": 20,
    }
    assert imported(tmp_path) == (Settings().changed(expected), [])


def test_what_has_no_counterpart_is_noted_and_the_rest_is_kept(tmp_path):
    settings, notes = imported(tmp_path, Detrend="Wavelet", WaveletType="bior", WaveletType2=3.5)
    assert (settings.detrend.method, settings.burg.order) == ("wavelet", 12)
    assert len(notes) == 1
    assert "bior3.5" in notes[0]


@pytest.mark.parametrize("data", [mat(signal=[1, 2]), b"pNNx = 50"])
def test_other_files_are_refused(tmp_path, data):
    (tmp_path / "other.mat").write_bytes(data)
    with pytest.raises(InputError, match="not an HRVAS settings file"):
        import_hrvas_settings(tmp_path / "other.mat")


def test_settings_opened_as_a_recording_say_what_they_are(opened):
    with pytest.raises(InputError, match="HRVAS settings"):
        opened(mat(settings=RAT))
