"""Measures in rows, with one column for each period or method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QWidget

from hrvworkbench.gui.widgets.basics import column, label
from hrvworkbench.gui.widgets.grid import Grid, GridCell
from hrvworkbench.gui.widgets.notices import VERDICT_WORDS
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.result import Result
from hrvworkbench.model.verdict import Judgement
from hrvworkbench.reports.wording import RANGE_MEANING, range_words

_HINT = "Point at a measure for its meaning, and at n/a or ⚠ for the reason."


@dataclass(frozen=True)
class ValueColumn:
    title: str
    findings: Findings
    # The measure shown in each row, by the row's own key, where that is another. Others are blank.
    keys: Mapping[str, str] | None = None
    judgement: Judgement | None = None

    def for_keeping(self) -> "ValueColumn":
        """Without the series behind the numbers, which a hidden table must not keep in memory."""
        found = self.findings
        bare = Findings(found.measures, found.ranges, found.reasons, found.caution_notices)
        judgement = found.judgement if isinstance(found, Result) else None
        return replace(self, findings=bare, judgement=judgement)

    def key_of(self, measure: Measure) -> str:
        return measure.key if self.keys is None else self.keys.get(measure.key, "")

    def cell(self, measure: Measure) -> GridCell:
        key = self.key_of(measure)
        if key in self.findings.measures:
            value, caution = self.findings.measures[key], self.findings.caution_on(key)
            words = ("⚠ " if caution else "") + measure.format(value)
            return GridCell(words, value, caution or measure.definition, right=True)
        if (reason := self.findings.reasons.get(key)) is None:
            return GridCell(right=True, muted=True)
        words = "not classified" if reason.code is Code.NOT_CLASSIFIED else "n/a"
        return GridCell(words, "", reason.sentence, right=True, muted=True)

    def range_cell(self, measure: Measure) -> GridCell:
        key = self.key_of(measure)
        words = range_words(measure, self.findings, key) if key else ""
        return GridCell(words, tooltip=RANGE_MEANING, right=True, muted=True)

    def verdict_cell(self) -> GridCell:
        if self.judgement is None:
            return GridCell()
        verdict = self.judgement.verdict.value
        return GridCell(VERDICT_WORDS[verdict], verdict, self.judgement.words, True)


@dataclass(frozen=True)
class _Aside:
    """A row that is not a measure's value: its range, or without a measure the verdicts."""

    label: str
    measure: Measure | None = None


def period_columns(result: Result) -> list[ValueColumn]:
    if not result.periods:
        return [ValueColumn("Value", result)]
    whole = ValueColumn("All" if result.recording.review.selection is None else "Selection", result)
    return [whole, *(ValueColumn(part.period.name, part) for part in result.periods)]


class MeasureTable(QWidget):
    width_wanted = Signal(int)

    def __init__(self, explains: bool = True) -> None:
        super().__init__()
        self.grid = Grid()
        self.grid.setMouseTracking(True)
        self.grid.entered.connect(self._explain)
        self.grid.selectionModel().currentChanged.connect(self._explain)
        self.explanation = label(_HINT, "muted", wrap=True)
        self.explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.explanation.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.setLayout(column(self.grid, self.explanation, spacing=4))
        self.explanation.setVisible(explains)
        self._rows: list[Measure | _Aside | str] = []
        self._columns: Sequence[ValueColumn] = ()
        self._references: Mapping[str, str] = {}
        self._note = ""

    def show_measures(
        self,
        measures: Sequence[Measure],
        columns: Sequence[ValueColumn],
        references: Mapping[str, str] | None = None,
        note: str = "",
    ) -> None:
        """`references` are reference ranges by key, and `note` says whom they describe."""
        sections = list(dict.fromkeys(measure.section for measure in measures))
        self._rows = [_Aside("Verdict")] if len({id(item.findings) for item in columns}) > 1 else []
        for section in sections:
            if len(sections) > 1:
                self._rows.append(section)
            for measure in (item for item in measures if item.section == section):
                ranged = any(item.key_of(measure) in item.findings.ranges for item in columns)
                self._rows += [measure, _Aside("    range", measure)] if ranged else [measure]
        self._columns, self._note = [item.for_keeping() for item in columns], note
        self._references = {
            m.key: references[m.key] for m in measures if references and m.key in references
        }
        headings = ["Measure", *(item.title for item in columns), "Unit"]
        if self._references:
            headings.append("Reference")
        width = self.grid.fill(headings, len(self._rows), self._cell)
        self.grid.clearSpans()
        for number, item in enumerate(self._rows):
            if isinstance(item, str):
                self.grid.setSpan(number, 0, 1, len(headings))
        self.explanation.setText(_HINT)
        self.width_wanted.emit(width)

    def text_of(self, key: str, column: int = 0) -> str:
        """What the user reads for a measure."""
        measure = next(item for item in self._rows if isinstance(item, Measure) and item.key == key)
        return self._columns[column].cell(measure).text

    def _cell(self, row: int, column: int) -> GridCell:
        measure = self._rows[row]
        if isinstance(measure, str):
            return GridCell("" if column else measure, heading=True)
        if isinstance(measure, _Aside):
            return self._aside_cell(measure, column)
        if column == 0:
            return GridCell(measure.label, tooltip=measure.definition)
        if column <= len(self._columns):
            return self._columns[column - 1].cell(measure)
        if column == len(self._columns) + 1:
            return GridCell(measure.unit, muted=True)
        return GridCell(self._references.get(measure.key, ""), tooltip=self._note, muted=True)

    def _aside_cell(self, aside: _Aside, column: int) -> GridCell:
        if not 0 < column <= len(self._columns):
            return GridCell("" if column else aside.label, muted=aside.measure is not None)
        values = self._columns[column - 1]
        return values.range_cell(aside.measure) if aside.measure else values.verdict_cell()

    def _explain(self, index: QModelIndex) -> None:
        measure = self._rows[index.row()] if index.isValid() else ""
        if isinstance(measure, str):
            return
        cell = self._cell(index.row(), max(index.column(), 1))
        if isinstance(measure, _Aside):
            self.explanation.setText(cell.tooltip)
        elif cell.muted and cell.right and cell.tooltip:
            self.explanation.setText(f"{measure.label} is missing. {cell.tooltip}")
        else:
            self.explanation.setText(f"{measure.label}: {cell.tooltip or measure.definition}")
