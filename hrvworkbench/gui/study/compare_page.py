"""The tab that compares conditions."""

from functools import partial

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QCheckBox, QTabBar

from hrvworkbench.figures.trials import plots_of
from hrvworkbench.gui.study import columns
from hrvworkbench.gui.study.analysis_page import AnalysisPage, Question, StudyData
from hrvworkbench.gui.study.choosers import CaptionedChooser, RowChooser, TickList
from hrvworkbench.gui.widgets.basics import STRETCH, label, row
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.table import Table
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.reports.statistics_tables import ShownAnalysis
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.agreement import agreement
from hrvworkbench.statistics.comparison import compare
from hrvworkbench.statistics.design import ComparisonRequest, group_keys, varies_within
from hrvworkbench.statistics.headings import field_named
from hrvworkbench.statistics.regression import Regression
from hrvworkbench.statistics.timeline import timeline_of
from hrvworkbench.statistics.trial import analyse_trial

_FEW_MEASURES = 12
_AGREEMENT = "agreement"


class ComparePage(AnalysisPage):
    def __init__(self) -> None:
        super().__init__()
        self.by, self.subject = CaptionedChooser("Compare by"), CaptionedChooser("Pair the rows by")
        self.aim, self.group = CaptionedChooser("Look for"), CaptionedChooser("Groups")
        self.period, self.rows = RowChooser("Period"), RowChooser("Rows")
        self.conditions, self.measures = TickList("Conditions"), TickList("Measures")
        self.reversed = QCheckBox("Reverse the order")
        self.views = QTabBar(drawBase=False, expanding=False)
        self.table_header.insertWidget(0, self.views)
        self._section: ShownAnalysis | None = None
        self._measure_key = ""
        for chooser in (self.by, self.subject, self.aim, self.group, self.period, self.rows):
            chooser.changed.connect(self.refresh)
        for ticks in (self.conditions, self.measures):
            ticks.changed.connect(self.calculate)
        self.reversed.clicked.connect(self.refresh)
        self.views.currentChanged.connect(self._show_table)
        self.table.selectionModel().currentRowChanged.connect(self._follow_row)
        self.lay_out(
            row(self.by, self.subject),
            row(self.aim, self.group),
            self.conditions,
            self.reversed,
            row(self.period, self.rows),
            self.logarithms,
            self.good_only,
            row(label("Measures", "muted"), STRETCH),
            self.measures,
        )

    def applies(self) -> bool:
        if self.data is not None:
            self.offer_choices(self.data)
        return self.data is not None and bool(self.by.key)

    def offer_choices(self, data: StudyData) -> None:
        table, groups = data.table, columns.grouping_keys(data.table)
        subject = dataset.column_for(table, "subject")
        offered = [key for key in groups if key != subject]
        repeated = [
            key
            for key in offered
            if subject and key != "period" and field_named(key) != "group"
            if varies_within(table, subject, key)
        ]
        self.by.offer(columns.named(offered), repeated)
        by, others = self.by.key, [key for key in groups if key not in (self.by.key, subject)]
        keys = [key for key in columns.label_keys(table) if key != by]
        preferred = [subject, "file"] if by == "period" else [subject]
        self.subject.offer({"": "Not paired", **columns.named(keys)}, list(filter(None, preferred)))
        self._offer_design(table)
        others = [key for key in others if key != self.group.key]
        self.period.offer_rows(table, [key for key in others if key == "period"], "Whole")
        self.rows.offer_rows(table, [key for key in others if key != "period"], "All")

        levels = dataset.levels_of(table, by) if by else []
        # A whole recording overlaps its periods, and is not compared with them unasked.
        wholes = set()
        if by == "period" and dataset.is_batch(table):
            wholes = set(dataset.levels_of(dataset.one_period_a_file(table, [])[0], by))
        timeline = timeline_of(set(levels) - wholes)
        if timeline.is_known:
            levels = [*(level for level in levels if level in wholes), *timeline.order]
        elif self.reversed.isChecked():
            levels = levels[::-1]
        self.reversed.setVisible(not timeline.is_known)
        self.conditions.offer(dict(zip(levels, levels, strict=True)), set(levels) - wholes)
        rows_shown = min(max(len(levels), 2), 5)
        self.conditions.setFixedHeight(rows_shown * max(self.conditions.sizeHintForRow(0), 18) + 8)

        titles = columns.titles([c for c in dataset.measure_columns(table) if c.key != by])
        main = [key for key in columns.MAIN_MEASURES if key in titles]
        ticked = main if main and len(titles) > _FEW_MEASURES else list(titles)[:_FEW_MEASURES]
        self.measures.offer({key: titles[key] for key in (*ticked, *titles)}, ticked)

    def _offer_design(self, table: Table) -> None:
        """Groups that were measured repeatedly are a trial, unless the user objects."""
        subject, by = self.subject.key, self.by.key
        is_repeated = bool(subject and by) and varies_within(table, subject, by)
        self.aim.offer({"": "Differences", _AGREEMENT: "Agreement"} if is_repeated else {})
        keys = group_keys(table, subject, by) if is_repeated and not self.aim.key else []
        likely = [key for key in keys if field_named(key) in ("group", "condition")]
        self.group.offer({"": "All together", **columns.named(keys)}, likely)

    def question(self) -> Question:
        if not self.by.key:
            raise InputError(
                "There is nothing to compare yet. The rows need two or more conditions, sessions "
                "or periods."
            )
        if len(self.conditions.ticked) < 2 or not self.measures.ticked:
            raise InputError("Tick at least two conditions and one measure.")
        request = ComparisonRequest(
            self.by.key,
            self.subject.key or None,
            self.measures.ticked,
            self.conditions.ticked,
            {**self.period.where, **self.rows.where},
            self.group.key or None,
            self.wanted_logarithms,
            self.wants_good_only,
        )
        return partial(_compare, request, self.aim.key == _AGREEMENT)

    def present(self, analysis: Analysis, section: ShownAnalysis) -> None:
        self._section = section
        titles = [table.title for table in section.tables]
        if titles != [self.views.tabText(index) for index in range(self.views.count())]:
            self.views.blockSignals(True)
            while self.views.count():
                self.views.removeTab(0)
            for title in titles:
                self.views.addTab(title)
            self.views.blockSignals(False)
        self._show_table()

    def _show_table(self) -> None:
        """With the plotted measure selected."""
        if self._section is None:
            return
        table, titles = self._section.tables[self.views.currentIndex()], self._titles()
        self.table.show_table(table)
        shown, title = table.column("measure"), titles.get(self._measure_key)
        self.table.selectRow(shown.index(title) if title in shown else 0)
        self._follow_row(self.table.currentIndex())

    def _titles(self) -> dict[str, str]:
        if self.analysis is None or isinstance(self.analysis, Regression):
            return {}
        return columns.titles([item.column for item in self.analysis.measures])

    def _follow_row(self, index: QModelIndex) -> None:
        analysis = self.analysis
        if not index.isValid() or analysis is None or isinstance(analysis, Regression):
            return
        for place, (key, title) in enumerate(self._titles().items()):
            if title == self.table.cells.cell(index.row(), 0).text:
                self._measure_key = key
                self.plots.show_figures(plots_of(analysis, place))


def _compare(request: ComparisonRequest, seeks_agreement: bool, data: StudyData) -> Analysis:
    if seeks_agreement:
        return agreement(data.table, request)
    return analyse_trial(data.table, request) if request.group else compare(data.table, request)
