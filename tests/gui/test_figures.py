"""One definition of each figure, for the window, the PDF and the workbook."""

import numpy as np
import pytest
from openpyxl import load_workbook

import hrvworkbench as hw
from hrvworkbench.figures import listing
from hrvworkbench.figures.figure import Captions, Curve, Figure, Mark, PowerMap, Remark, floats
from hrvworkbench.figures.maps import spectrogram
from hrvworkbench.figures.nonlinear import detrended_fluctuation, poincare
from hrvworkbench.figures.spectra import method_spectrum
from hrvworkbench.gui.plots.drawing import draw, plot_for
from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.reports.page_blocks import pictures_of
from hrvworkbench.reports.recording import write_report
from hrvworkbench.simulate.rhythm import resting_intervals, sinusoidal_intervals
from tests.gui.driver import ink
from tests.measuring import result_of


def layer_of(figure, kind):
    return next(layer for layer in figure.layers if isinstance(layer, kind))


def test_a_new_figure_is_one_function_and_appears_everywhere(user, rr_file, tmp_path, monkeypatch):
    listing.figures_for("time")
    monkeypatch.setattr(listing, "_entries", [*listing._entries])
    result = hw.analyze(hw.read(rr_file))
    before = len(pictures_of(result, "frequency")[0].items)

    @listing.listed("frequency")
    def band_powers(result):
        powers = floats([result.measures[f"welch_{band}_ms2"] for band in ("lf", "hf")])
        return Figure("Two bands", "Band", "Power", [Curve(floats([1, 2]), powers, "green")])

    user.open(rr_file)
    (plot,) = user.tab(FrequencyTab).listed_plots
    user.settle()
    assert (plot.title.text(), plot.isVisible(), ink(plot) > 0.001) == ("Two bands", True, True)
    assert len(pictures_of(result, "frequency")[0].items) == before + 1
    write_report(result, tmp_path / "r.xlsx")
    rows = list(load_workbook(tmp_path / "r.xlsx")["Two bands series"].values)
    assert rows[2][:2] == (2, pytest.approx(result.measures["welch_hf_ms2"]))


@pytest.mark.parametrize("method", ["welch", "burg", "lomb"])
def test_a_long_records_slow_power_is_smooth_and_keeps_clear_of_the_names(method):
    intervals_ms = resting_intervals(3600)
    drift_ms = 90 * np.sin(np.arange(len(intervals_ms)) / 30)
    figure = method_spectrum(result_of(intervals_ms + drift_ms, ["frequency"]), method)
    assert np.sum(figure.curves[-1].x < 0.04) <= 13
    assert max(np.nanmax(curve.y) for curve in figure.curves) < 0.8 * figure.y_range[1]
    assert "off the scale" in layer_of(figure, Remark).words
    assert [name for _, name in layer_of(figure, Captions).items] == ["ULF", "VLF", "LF", "HF"]


def test_the_shaded_band_has_the_area_of_its_power():
    result = result_of(sinusoidal_intervals(300, [(0.1, 40), (0.25, 20)]), ["frequency"])
    areas = [curve for curve in method_spectrum(result, "welch").curves if curve.mark is Mark.AREA]
    assert [np.trapezoid(c.y, c.x) for c in areas[2:]] == pytest.approx([800, 200], rel=0.03)


def test_a_short_spectrogram_has_many_columns_though_its_measures_have_few():
    result = result_of(resting_intervals(1500), ["time_frequency"])
    assert result.measures["tf_window_count"] == 8
    assert len(layer_of(spectrogram(result), PowerMap).power) >= 120


def test_the_ellipse_and_the_dfa_line_are_those_of_the_measures():
    result = result_of(resting_intervals())
    ellipse = poincare(result).curves[2]
    across, along = (ellipse.y - ellipse.x) / 2**0.5, (ellipse.y + ellipse.x) / 2**0.5
    half_axes_ms = np.ptp(across) / 2, np.ptp(along) / 2
    assert half_axes_ms == pytest.approx((result.measures["sd1_ms"], result.measures["sd2_ms"]))
    line = detrended_fluctuation(result).curves[1]
    slope = np.diff(np.log(line.y)) / np.diff(np.log(line.x))
    assert slope == pytest.approx([result.measures["dfa_alpha1"]])


def test_a_value_beyond_the_axis_does_not_look_like_one_at_its_edge(styled, qtbot):
    def picture(value):
        dots = Curve(
            floats([0.5]),
            floats([value]),
            "red",
            mark=Mark.DOTS,
            symbol="x",
            size=9,
            flags_outliers=True,
        )
        figure = Figure("").showing([dots], (0, 1), (0, 1), 0)
        qtbot.addWidget(plot := plot_for(figure))
        plot.show()
        draw(plot, figure)
        return plot.picture(1), ink(plot)

    (edge, _), (beyond, drawn), (far_beyond, _) = map(picture, (0.9999, 1.2, 50))
    assert drawn > 0
    assert beyond == far_beyond != edge
