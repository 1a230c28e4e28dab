import pytest

import hrvworkbench as hw
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.model.settings.presets import PRESETS, preset_name_of
from hrvworkbench.storage.settings_file import load_settings, save_settings


@pytest.mark.parametrize("key", OPTIONS)
def test_every_default_is_within_its_own_range(key):
    assert hw.Settings().changed({key: OPTIONS[key].default}) == hw.Settings()


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_survives_its_file_and_is_recognised(name, tmp_path):
    save_settings(hw.preset(name), tmp_path / "s.toml")
    assert preset_name_of(load_settings(tmp_path / "s.toml")[0]) == name


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"welch.window": 256}, "did you mean welch.window_s"),
        ({"welch.window_s": -1}, "from 5 to 7200"),
        ({"welch.window_s": float("nan")}, "from 5 to 7200"),
        ({"burg.order": 16.5}, "whole number"),
        ({"burg.order": True}, "whole number"),
        ({"dfa.short_beats": [12, 4]}, "two rising"),
        ({"artefacts.detect": "range"}, "a list"),
        ({"detrend.method": "magic"}, "one of none"),
        ({"bands.lf_hz": [0.04, 0.2]}, "above the start of the HF band"),
    ],
)
def test_a_bad_setting_is_refused_with_what_is_allowed(changes, words):
    with pytest.raises(hw.InputError, match=words):
        hw.preset("standard", changes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_typed_file_may_name_a_preset_and_only_its_changes(encoding, tmp_path):
    path = tmp_path / "s.toml"
    path.write_text('preset = "kubios"\r\n[welch]\r\nwindow_s = 256\r\n', encoding=encoding)
    assert load_settings(path)[0] == hw.preset("kubios", {"welch.window_s": 256})


@pytest.mark.parametrize(
    ("text", "words"),
    [("version = 4", "newer"), ("800\n810", "not a settings"), ("", "no settings")],
)
def test_other_files_are_refused_as_settings(text, words, tmp_path):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(hw.InputError, match=words):
        load_settings(tmp_path / "s.toml")


def test_one_persons_age_is_not_carried_to_the_next():
    assert hw.preset("exercise", {"recovery.age_years": 54}).impersonal() == hw.preset("exercise")
