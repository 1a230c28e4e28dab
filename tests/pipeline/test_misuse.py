import doctest
import inspect
from datetime import date

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg, simulate_pulse

RECORDING = hw.from_intervals([800, 810] * 50)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hw.analyze(RECORDING, "kubios"), r'preset\("kubios"\)'),
        (lambda: hw.analyze(RECORDING, {"burg.order": 8}), "dictionary"),
        (lambda: hw.analyze(RECORDING, ["time"]), "only="),
        (lambda: hw.analyze(RECORDING.reviewed(settings="rat")), r'preset\("rat"\)'),
        (lambda: hw.detect_beats([0.0] * 999, 250, "mouse"), r'preset\("mouse"\)'),
        (lambda: hw.analyze("rest.txt"), r"read\(\)"),
        (lambda: hw.analyze([800, 810]), "from_intervals"),
        (lambda: hw.from_intervals([0.8, 0.81, 0.79]), "seconds"),
        (
            lambda: hw.analyze(RECORDING.reviewed(periods=(hw.Period("Tilt", 60, 20),))),
            "Tilt ends at 20 s, before it starts at 60 s",
        ),
        (lambda: hw.analyze(RECORDING.reviewed(periods=(hw.Period("A", "0:10", 20),))), "number"),
        (lambda: hw.analyze(RECORDING.reviewed(periods=[("A", 0, 20)])), r"Period\(name"),
        (lambda: hw.analyze(RECORDING.reviewed(selection=Span(50, 10))), "selection ends"),
    ],
)
def test_misuse_is_an_input_error_that_names_the_cause(call, cause):
    with pytest.raises(hw.InputError, match=cause):
        call()


@pytest.mark.parametrize("name", [name for name in hw.__all__ if name != "MEASURES"])
def test_every_public_name_and_method_has_a_docstring(name):
    item = getattr(hw, name)
    assert not item.__doc__.startswith(f"{name}("), "only the dataclass's own signature"
    members = vars(item).items() if inspect.isclass(item) else ()
    public = {
        key: m
        for key, m in members
        if key[0] != "_" and (inspect.isfunction(m) or isinstance(m, property))
    }
    assert [key for key, member in public.items() if not member.__doc__] == []


@pytest.mark.parametrize("name", [name for name in hw.__all__ if name != "MEASURES"])
def test_every_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    (tmp_path / "rest.txt").write_text("800\n830\n790\n815\n" * 150)
    monkeypatch.chdir(tmp_path)
    times_s = np.arange(20) + 0.5
    given = {
        "hw": hw,
        "date": date,
        "recording": hw.from_intervals(resting_intervals(300)),
        "ecg_mv": simulate_ecg(Beats.unlabelled(times_s)),
        "pulse_wave": simulate_pulse(times_s),
    }
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(getattr(hw, name), name, globs=given):
        runner.run(example)
    assert (runner.failures, runner.tries > 0) == (0, True)


@pytest.mark.parametrize("name", [n for n in hw.__all__ if inspect.isfunction(getattr(hw, n))])
def test_every_parameter_of_a_public_function_is_described(name):
    function = getattr(hw, name)
    described = inspect.getdoc(function).partition("Parameters")[2].partition("Examples")[0]
    named = {word for line in described.splitlines() for word in line.split(", ")}
    assert set(inspect.signature(function).parameters) <= named
