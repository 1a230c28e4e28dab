"""A simulated resting ECG that the tests of the detector share."""

import numpy as np
import pytest

from hrvworkbench.model.beats import Beats
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg


@pytest.fixture(scope="session")
def truth_s():
    """Beat times of three minutes at rest."""
    return np.cumsum(resting_intervals(180)) / 1000


@pytest.fixture
def samples(truth_s):
    """Their ECG at 250 Hz."""
    return simulate_ecg(Beats.unlabelled(truth_s), 250)


@pytest.fixture
def clock_s(samples):
    return np.arange(len(samples)) / 250
