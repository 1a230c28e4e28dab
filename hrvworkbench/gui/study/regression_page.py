"""The tab that sets one measure against another."""

from functools import partial

from hrvworkbench.gui.study import columns
from hrvworkbench.gui.study.analysis_page import AnalysisPage, Question, StudyData
from hrvworkbench.gui.study.choosers import CaptionedChooser, RowChooser
from hrvworkbench.gui.widgets.basics import STRETCH, label
from hrvworkbench.model.errors import InputError
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.regression import RegressionRequest, regress

_EXPONENT = "recovery_exponent_per_s"


class RegressionPage(AnalysisPage):
    def __init__(self) -> None:
        super().__init__()
        self.x_measure, self.x_rows = CaptionedChooser("Across (x)"), RowChooser("Taken from")
        self.y_measure, self.y_rows = CaptionedChooser("Up (y)"), RowChooser("Taken from")
        self.points, self.each = (
            CaptionedChooser("A point for each"),
            CaptionedChooser("A line for each"),
        )
        x, y = (self.x_measure, self.x_rows), (self.y_measure, self.y_rows)
        for chooser in (*x, *y, self.points, self.each):
            chooser.changed.connect(self.refresh)
        self.lay_out(
            *x,
            label(),
            *y,
            label(),
            self.points,
            self.each,
            self.logarithms,
            self.good_only,
            STRETCH,
        )
        self.content.setSizes([1600, 400])

    def offer_choices(self, data: StudyData) -> None:
        """After stress tests, the first offer is resting HF against the recovery exponent."""
        table, groups = data.table, columns.grouping_keys(data.table)
        measures = dataset.measure_columns(table)
        titles = columns.titles([*measures, *dataset.numeric_columns(table)])
        resting = ["rest_hf_ms2", "welch_hf_ms2"] if _EXPONENT in titles else []
        self.x_measure.offer(titles, [*resting, "average_hr_bpm", "mean_hr_bpm"])
        others = [key for key in titles if key != self.x_measure.key]
        self.y_measure.offer(
            titles, [key for key in (_EXPONENT, "rmssd_ms") if key in others] + others
        )

        subject = dataset.column_for(table, "subject")
        for rows in (self.x_rows, self.y_rows):
            everything = "Whole recordings" if "period" in groups else "All rows"
            rows.offer_rows(table, [key for key in groups if key != subject], everything)
        unit = "File" if dataset.is_batch(table) else "Row"
        # Rows of one subject are not independent, so they make one point unless the user objects.
        repeated = [subject] if _has_many_rows_each(data, subject) else []
        self.points.offer({"": unit, **columns.named(repeated)}, repeated)
        self.each.offer({"": "One line for all", **columns.named(groups)})

    def question(self) -> Question:
        if not self.x_measure.key or self.x_measure.box.count() < 2:
            raise InputError("A regression needs two columns of numbers.")
        each = [self.each.key] if self.each.key else []
        request = RegressionRequest(
            self.x_measure.key,
            self.y_measure.key,
            {},
            each,
            None if self.points.key in ("", *each) else self.points.key,
            self.x_rows.where,
            self.y_rows.where,
            self.wanted_logarithms,
            self.wants_good_only,
        )
        return partial(_regress, request)


def _has_many_rows_each(data: StudyData, subject: str) -> bool:
    return bool(subject) and 1 < len(dataset.levels_of(data.table, subject)) < len(data.table.rows)


def _regress(request: RegressionRequest, data: StudyData) -> Analysis:
    return regress(data.table, request)
