"""A form for any sections of the settings, made from their declarations."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QToolButton, QWidget

from hrvworkbench.gui.widgets.basics import STRETCH, column, label, tip
from hrvworkbench.gui.widgets.fields import Field, field_for
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.details import AGE
from hrvworkbench.model.settings.option import Kind

_BANDS = ("bands.vlf_hz", "bands.lf_hz", "bands.hf_hz")


class OptionsForm(QWidget):
    """Rare options fold away, and those that the chosen method does not use are hidden."""

    settings_changed = Signal(object)

    def __init__(
        self,
        names: Sequence[str],
        settings: Settings,
        folds: bool = True,
        has_headings: bool = True,
    ) -> None:
        """`names` are sections, or single keys."""
        super().__init__()
        self.settings, self._names = settings, names
        self.fields: dict[str, Field] = {}
        self._has_headings = has_headings
        self._headings: dict[str, QWidget] = {}
        self._form = QFormLayout()
        self._form.setVerticalSpacing(4)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._keys = [key for name in names for key in OPTIONS if name in (key, key.split(".")[0])]
        self.problem = label("", "caution", wrap=True)
        self.more = QToolButton()
        self.more.setProperty("role", "fold")
        self.more.setCheckable(True)
        self.more.setChecked(not folds)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.more.toggled.connect(self._arrange)
        self.setLayout(column(self.problem, self._form, self.more, STRETCH))
        self.more.setVisible(folds and any(OPTIONS[key].rare for key in self._keys))
        self.show_settings(settings)

    def show_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.problem.hide()
        for key, field in self.fields.items():
            field.show_value(settings[key])
        self._arrange()

    def _arrange(self) -> None:
        unfolded = self.more.isChecked()
        self.more.setText("Fewer options" if unfolded else "More options")
        self._make_rows(
            [key for key in self._keys if unfolded or not OPTIONS[key].rare or key in self.fields]
        )
        shown = [
            key
            for key in self.fields
            if self.settings.is_used(key) and (unfolded or not OPTIONS[key].rare)
        ]
        for key, field in self.fields.items():
            self._form.setRowVisible(field, key in shown)
        for section, heading in self._headings.items():
            self._form.setRowVisible(
                heading, self._has_headings and section in map(self._section_of, shown)
            )

    def _make_rows(self, keys: list[str]) -> None:
        """Folded rows are made only when they are asked for, so that a tab opens quickly."""
        place = 0
        for section, members in groupby(keys, self._section_of):
            if section not in self._headings:
                heading = self._headings[section] = label(SECTION_TITLES[section], "heading")
                heading.setContentsMargins(0, 7 if place else 0, 0, 0)
                self._form.insertRow(place, heading)
            place += 1
            for key in members:
                if key not in self.fields:
                    self._insert_row(place, key)
                place += 1

    def _section_of(self, key: str) -> str:
        """Age stands with the subject's other details, unless its own section is shown."""
        return "subject" if key == AGE and "recovery" not in self._names else key.split(".")[0]

    def _insert_row(self, place: int, key: str) -> None:
        option = OPTIONS[key]
        field = self.fields[key] = field_for(option)
        field.show_value(self.settings[key])
        field.setToolTip(tip(option.help))
        field.edited.connect(partial(self._apply, key))
        if option.kind in (Kind.SWITCH, Kind.CHOICES):
            self._form.insertRow(place, field)
        else:
            name = label(option.label)
            name.setToolTip(tip(option.help))
            self._form.insertRow(place, name, field)

    def _apply(self, key: str, value: Any) -> None:
        try:
            OPTIONS[key].checked(OPTIONS[key].label, value)
            settings = self.settings.changed({key: value, **self._shared_edges(key, value)})
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
            # A text stays to be mended, and half of a range since the other half may follow.
            if OPTIONS[key].kind not in (Kind.RANGE, Kind.TEXT):
                self.fields[key].show_value(self.settings[key])
            return
        changed = settings != self.settings
        self.show_settings(settings)
        if changed:
            self.settings_changed.emit(settings)

    def _shared_edges(self, key: str, edges_hz: Any) -> dict[str, tuple[float, float]]:
        """Bands that meet go on meeting when their common edge is moved."""
        if key not in _BANDS:
            return {}
        moved = dict(zip(self.settings[key], edges_hz, strict=True))
        others = {band: self.settings[band] for band in _BANDS if band != key}
        return {
            band: (moved.get(low, low), moved.get(high, high))
            for band, (low, high) in others.items()
        }
