"""The summary and the reflex tests, as a user meets them."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.gui.tabs.exercise.tab import ExerciseTab
from hrvworkbench.gui.tabs.reflexes import ReflexTab
from hrvworkbench.gui.tabs.summary import SummaryTab
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.definitions.of_clinical import reflex_intervals
from tests.gui.test_pdf import pytestmark as needs_pdftotext
from tests.gui.test_pdf import text_of_pages


@needs_pdftotext
def test_a_file_an_age_and_a_click_give_one_page_with_norms(user, tmp_path):
    np.savetxt(tmp_path / "rest.txt", resting_intervals(300, 900))
    user.open(tmp_path / "rest.txt")
    tab = user.workspace.current
    assert isinstance(tab, SummaryTab)
    user.type_into(tab.options.fields["recovery.age_years"].box, "47")
    user.will_save_as(tmp_path / "summary.pdf")
    tab.print_button.click()
    user.settle()
    (page,) = text_of_pages(tmp_path / "summary.pdf")
    assert "Subject: 47 years" in page
    assert "people aged 45 to 54" in page
    assert f"{user.measures['rmssd_ms']:.1f} ms" in page


def test_a_dragged_extreme_changes_the_ratio_and_is_saved(user, tmp_path):
    np.savetxt(path := tmp_path / "tests.txt", reflex_intervals())
    user.open(path)
    user.document.apply("add a period", periods=(hw.Period("Valsalva", 200, 215),))
    page = user.tab(ReflexTab).page
    longest = page.handles[1].pos()
    user.drag(page.plot, (longest.x(), longest.y()), (195, 900))
    assert user.measures["valsalva_ratio"] == pytest.approx(900 / 600, abs=0.02)
    user.press("Ctrl+S")
    saved = hw.analyze(hw.read(path), only=["reflexes"])
    assert saved.measures["valsalva_ratio"] == user.measures["valsalva_ratio"]


def test_visiting_the_stress_test_adds_no_columns_but_asking_does(user, tmp_path):
    np.savetxt(tmp_path / "test.txt", stress_test(standing_s=0).intervals_ms)
    user.open(tmp_path / "test.txt")
    page, analyser = user.tab(ExerciseTab).page, user.workspace.analyser
    (exported,) = analyser.report_job()(lambda share: None)
    assert analyser.result.periods == exported.periods == []
    page.in_reports.click()
    user.settle()
    names = [item.period.name for item in analyser.result.periods]
    assert names == ["Rest", "Exercise", "Recovery"]
