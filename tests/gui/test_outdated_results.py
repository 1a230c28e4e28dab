"""A day's series take 30 MB, and every tab has seen its own."""

import gc
from weakref import ref

import pytest

from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.gui.tabs.plain_tabs import PreprocessingTab, TimeTab
from hrvworkbench.gui.tabs.poincare import PoincareTab
from hrvworkbench.gui.tabs.summary import SummaryTab
from tests.gui.test_program import run


@pytest.mark.parametrize("kind", [SummaryTab, PreprocessingTab, TimeTab, FrequencyTab])
def test_a_hidden_tab_does_not_keep_the_series_of_an_outdated_analysis(user, rr_file, kind):
    user.open(rr_file)
    user.tab(kind)
    outdated = ref(user.workspace.analyser.stretch)
    user.tab(PoincareTab)
    user.workspace.analyser.recompute()
    user.settle()
    gc.collect()
    assert outdated() is None


def test_a_recording_is_freed_as_soon_as_another_is_open(rr_file):
    remember = "import weakref; window.last = weakref.ref(window.workspace.analyser.stretch)"
    # A collection makes its cycles old, as some minutes of work would.
    replace = "import gc; gc.collect(); window.files.open_example('ecg')"
    outcome = run(rr_file, remember, replace, *["pass"] * 12, "print(window.last())")
    assert outcome.stdout.split()[0] == "None"
