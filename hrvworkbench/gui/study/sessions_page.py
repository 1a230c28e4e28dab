"""The tab that follows a measure or a cycle parameter across each subject's sessions."""

from dataclasses import replace
from functools import partial

from hrvworkbench.batch.sessions import with_session_numbers
from hrvworkbench.gui.study import columns
from hrvworkbench.gui.study.analysis_page import AnalysisPage, Question, StudyData
from hrvworkbench.gui.study.choosers import CaptionedChooser, RowChooser
from hrvworkbench.gui.widgets.basics import STRETCH
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.table import Table
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.regression import RegressionRequest, regress

_CYCLE = "cycle"
_FIRST_OFFERS = ("deceleration_2_slope_bpm_per_s", "deceleration_2_slope_bpm_per_beat", "rmssd_ms")


class SessionsPage(AnalysisPage):
    def __init__(self) -> None:
        super().__init__()
        self.source, self.measure = CaptionedChooser("Follow"), CaptionedChooser("Measure")
        self.subject, self.session = (
            CaptionedChooser("Subjects are in"),
            CaptionedChooser("Sessions are in"),
        )
        self.panels, self.rows = CaptionedChooser("A plot for each"), RowChooser("Rows")
        choosers = (self.source, self.measure, self.panels, self.rows, self.subject, self.session)
        for chooser in choosers:
            chooser.changed.connect(self.refresh)
        self.logarithms.setText("Logarithm of the measure")
        self.lay_out(*choosers, self.logarithms, self.good_only, STRETCH)
        self.content.setSizes([1400, 600])

    def offer_choices(self, data: StudyData) -> None:
        self.source.offer(
            {_CYCLE: "Each cycle’s parameters", "": "Each file’s measures"} if data.cycles else {}
        )
        table = _table(data, self.source.key == _CYCLE)
        self.measure.offer(columns.titles(dataset.measure_columns(table)), _FIRST_OFFERS)
        subject, session = (dataset.column_for(table, field) for field in ("subject", "session"))
        if dataset.is_batch(table):
            self.subject.offer(columns.named([subject] if subject else []))
            self.session.offer(columns.named([session] if session else []))
            self.subject.hide()
            self.session.hide()
        else:
            keys = columns.named(columns.label_keys(table))
            self.subject.offer({"": "One subject only", **keys}, [subject])
            self.session.offer({"": "No column", **keys}, [session])
        both = self.subject.key and dataset.has_column(table, _CYCLE)
        self.panels.offer({"": "Subject", _CYCLE: "Cycle"} if both else {})
        taken = (subject, session, self.subject.key, self.session.key, _CYCLE)
        self.rows.offer_rows(
            table, [k for k in columns.grouping_keys(table) if k not in taken], "All"
        )

    def question(self) -> Question:
        if self.data is None or not self.session.key or not self.measure.key:
            raise InputError("To follow a measure across sessions, give each row its session.")
        of_cycles = self.source.key == _CYCLE
        each = [self.subject.key] if self.subject.key else []
        if dataset.has_column(_table(self.data, of_cycles), _CYCLE):
            each.insert(0 if self.panels.key else len(each), _CYCLE)
        request = RegressionRequest(
            self.session.key,
            self.measure.key,
            self.rows.where,
            each,
            logarithms=[self.measure.key] if self.logarithms.isChecked() else None,
            good_only=self.wants_good_only,
        )
        return partial(_follow, request, of_cycles, self.subject.key or None)


def _table(data: StudyData, of_cycles: bool) -> Table:
    return data.cycles if of_cycles and data.cycles else data.table


def _follow(
    request: RegressionRequest, of_cycles: bool, subject: str | None, data: StudyData
) -> Analysis:
    table, numbers, notes = with_session_numbers(_table(data, of_cycles), subject, request.x)
    lines = regress(table, replace(request, x=numbers))
    return replace(lines, notes=(*notes, *lines.notes))
