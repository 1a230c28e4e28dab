import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from hrvworkbench.gui.editor.tab import EditorTab
from hrvworkbench.gui.plots.items import Shading
from hrvworkbench.gui.tabs.exercise.tab import ExerciseTab
from hrvworkbench.gui.tabs.plain_tabs import TimeTab
from hrvworkbench.gui.tabs.time_frequency import TimeFrequencyTab
from hrvworkbench.gui.tabs.trends import TrendsTab
from hrvworkbench.gui.workspace import TABS
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.model.spans import Spans
from tests.gui.driver import ink
from tests.shared_data import DATA, needs_data


def test_every_map_is_drawn_in_every_view_and_a_zoom_adds_its_means(user, rr_file):
    user.open(rr_file)
    tab = user.tab(TimeFrequencyTab)
    tab.course.view.setXRange(200, 500, padding=0)
    for number in range(len(OPTIONS["time_frequency.method"].choices)):
        tab.options.fields["time_frequency.method"].box.setCurrentIndex(number)
        user.settle()
        for view, plot in enumerate((tab.map, tab.waterfall, tab.spectrum)):
            tab.views.setCurrentIndex(view)
            user.settle()
            assert ink(plot) > 0.01
        assert tab.table.grid.cells.headings[1:3] == ["All", "In view"]


def test_a_click_on_a_trend_goes_to_the_beats_of_its_window(user):
    user.open("holter")
    tab = user.tab(TrendsTab)
    assert float(tab.table.text_of("mean_hr_bpm", 2)) < float(tab.table.text_of("mean_hr_bpm", 1))
    tab.options.fields["trends.start_time_h"].edited.emit(11.5)
    alpha1 = user.measures["dfa_alpha1"]
    assert tab.table.text_of("dfa_alpha1") == f"{alpha1:.3f}"
    assert user.workspace.analyser.result.tables["hourly"].column("start_s")[:2] == [0, 1800]
    user.click(tab.plots[0], 36150, 80)
    assert isinstance(user.workspace.current, EditorTab)
    assert user.workspace.current.views.main.span == pytest.approx((36000, 36300))


def test_thousands_of_noise_marks_cost_no_more_than_the_pixels(styled):
    boxes = []

    class Counting(QPainter):
        def drawRects(self, shapes, count=None):
            boxes.append(count or len(shapes))

    starts_s = np.arange(0, 86400, 4.0)
    shading, image = (
        Shading(QColor("grey")).set_spans(Spans(starts_s, starts_s + 1)),
        QImage(9, 9, QImage.Format.Format_RGB32),
    )
    with Counting(image) as painter:
        shading.paint_view(painter, QRectF(0, 0, 86400, 1), QTransform.fromScale(1000 / 86400, 1))
        shading.paint_view(painter, QRectF(400, 0, 10, 1), QTransform.fromScale(100, 1))
    assert boxes == [1, 3]


def test_a_dragged_phase_border_moves_the_recovery_and_its_column(user):
    user.open("stress_test")
    page = user.tab(ExerciseTab).page
    start_s = user.measures["recovery_start_s"]
    assert min(ink(plot) for plot in (page.rate, page.fit, page.residuals)) > 0.01
    user.drag(page.rate, (start_s, 90), (start_s - 40, 90))
    assert user.measures["recovery_start_s"] == pytest.approx(start_s - 40, abs=3)
    assert "Recovery" in user.tab(TimeTab).table.grid.cells.headings
    user.press("Ctrl+Z")
    assert user.measures["recovery_start_s"] == start_s


def test_the_breathing_page_draws_its_map_and_the_five_instants(user):
    user.open("stress_test")
    tab = user.tab(ExerciseTab)
    tab.pages.buttons["Breathing-guided LF and HF"].click()
    user.settle()
    assert ink(tab.page.map) > 0.9
    assert tab.page.tables["breathing_instants"].cells.row_count == 5


def test_cycles_are_dragged_removed_and_added(user):
    user.open("cycles")
    page = user.tab(ExerciseTab).page
    user.settle()
    valley = next(iter(page.handles)).pos()
    user.drag(page.plot, (valley.x(), valley.y()), (valley.x() - 40, valley.y()))
    assert user.document.review.exercise.cycles[0].start_s == pytest.approx(valley.x() - 40, abs=4)
    user.settle()
    peak_s = user.document.review.exercise.cycles[2].peak_s
    page.cycles.selectRow(2)
    page.remove.click()
    assert user.measures["cycle_count"] == 4
    user.double_click(page.plot, peak_s, 100)
    assert user.measures["cycle_count"] == 5


def test_a_resting_recording_says_no_exercise_found(user, rr_file):
    user.open(rr_file)
    assert user.tab(ExerciseTab).page.fit.message.text() == "No exercise found."


@needs_data
def test_averaged_heart_rate_gets_reasons_in_every_tab_that_needs_beats(user):
    user.open(DATA / "devices" / "polar_5s_heart_rate.hrm")
    for kind in TABS:
        user.tab(kind)
    assert "averaged heart rate" in user.tab(TimeTab).listed_plots[2].message.text()
