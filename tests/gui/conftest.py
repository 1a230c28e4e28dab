import gc

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui.theme import apply_theme
from hrvworkbench.model.beats import Beats
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg
from tests.gui.driver import Driver


@pytest.fixture(autouse=True)
def collected_as_in_the_program():
    """Left to itself, the cycle collector would destroy widgets inside worker threads."""
    gc.disable()
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


@pytest.fixture(scope="session")
def styled(qapp):
    apply_theme(qapp, "light")


@pytest.fixture
def user(styled, qtbot, monkeypatch):
    driver = Driver(qtbot, monkeypatch)
    yield driver
    driver.finish()


@pytest.fixture
def rr_file(tmp_path):
    path = tmp_path / "rest.txt"
    np.savetxt(path, resting_intervals(700, seed=2), "%d")
    return path


@pytest.fixture
def true_beats_s():
    return 0.5 + np.r_[0, np.cumsum(resting_intervals(90))] / 1000


@pytest.fixture
def ecg_file(tmp_path, true_beats_s):
    path, samples = tmp_path / "strip.csv", simulate_ecg(Beats.unlabelled(true_beats_s))
    table = np.column_stack([np.arange(len(samples)) / 250, samples])
    np.savetxt(path, table, "%.4f", ",", header="time (s),ECG (mV)", comments="")
    return path
