"""One input widget for each kind of setting."""

import re
from typing import Any

from PySide6.QtCore import QLocale, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QSizePolicy, QWidget

from hrvworkbench.gui.widgets.basics import chooser, column, label, row
from hrvworkbench.model.settings.option import Kind, Option
from hrvworkbench.model.settings.windows import TIME_OF_DAY


class Field(QWidget):
    """`edited` carries what the user entered, still unchecked. `show_value` emits nothing."""

    edited = Signal(object)

    def show_value(self, value: Any) -> None:
        self.blockSignals(True)
        self._show(value)
        self.blockSignals(False)

    def _show(self, value: Any) -> None:
        raise NotImplementedError

    def _pass_on(self, value: Any) -> None:
        self.edited.emit(value)

    def _hold(self, *parts: QWidget) -> None:
        self.setLayout(row(*parts, spacing=3))
        self.setFocusProxy(parts[0])


class NumberBox(QDoubleSpinBox):
    """Shows no trailing zeros, takes a point or a comma, and lets the wheel scroll past it."""

    def __init__(self, option: Option) -> None:
        super().__init__()
        self.setLocale(QLocale.c())
        self.setDecimals(0 if option.is_whole else 10)
        self.setRange(*option.limits)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(option.label)
        if not option.is_whole:
            self.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        if option.limits[0] == 0:
            self.setSpecialValueText(option.zero_means)

    def sizeHint(self) -> QSize:
        """Qt's own is wide enough for ten decimals."""
        width = self.fontMetrics().horizontalAdvance(f"0.0033{self.suffix()}")
        has_buttons = self.buttonSymbols() != QDoubleSpinBox.ButtonSymbols.NoButtons
        return QSize(width + (36 if has_buttons else 14), super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def textFromValue(self, value: float) -> str:
        return f"{value:.10f}".rstrip("0").rstrip(".")

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate(text.replace(",", "."), position)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Typing replaces the value, also where that reads "not given"."""
        super().focusInEvent(event)
        QTimer.singleShot(0, self, self.selectAll)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class NumberField(Field):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.box = NumberBox(option)
        self.box.setSuffix(f" {option.unit}" if option.unit else "")
        self.box.valueChanged.connect(self._pass_on)
        self._hold(self.box)

    def _show(self, value: float) -> None:
        if value != self.box.value():
            self.box.setValue(value)


class RangeField(Field):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.boxes = NumberBox(option), NumberBox(option)
        for box in self.boxes:
            box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
            box.valueChanged.connect(self._emit)
        dash, unit = label("–"), label(option.unit, "muted")
        for text in (dash, unit):
            text.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self._hold(self.boxes[0], dash, self.boxes[1], unit)

    def _emit(self) -> None:
        self.edited.emit([box.value() for box in self.boxes])

    def _show(self, value: tuple[float, float]) -> None:
        for box, number in zip(self.boxes, value, strict=True):
            if number != box.value():
                box.setValue(number)


class ChoiceField(Field):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.box = chooser(option.choices, option.label)
        self.box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.box.currentIndexChanged.connect(self._emit)
        self._hold(self.box)

    def _emit(self) -> None:
        self.edited.emit(self.box.currentData())

    def _show(self, value: str) -> None:
        self.box.setCurrentIndex(self.box.findData(value))


class SwitchField(Field):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.box = QCheckBox(option.label)
        self.box.toggled.connect(self._pass_on)
        self._hold(self.box)

    def _show(self, value: bool) -> None:
        self.box.setChecked(value)


class ChoicesField(Field):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.boxes = {key: QCheckBox(words) for key, words in option.choices.items()}
        for box in self.boxes.values():
            box.toggled.connect(self._emit)
        self.setLayout(column(*self.boxes.values(), spacing=1))

    def _emit(self) -> None:
        self.edited.emit([key for key, box in self.boxes.items() if box.isChecked()])

    def _show(self, value: tuple[str, ...]) -> None:
        for key, box in self.boxes.items():
            box.setChecked(key in value)


class TypedField(Field):
    """Text that cannot be understood is passed on as it is, for the settings to refuse."""

    def __init__(self, option: Option) -> None:
        super().__init__()
        self.option = option
        self.line = QLineEdit()
        self.line.setAccessibleName(option.label)
        self.line.setPlaceholderText(
            "hh:mm" if option.unit == TIME_OF_DAY else f"a list, in {option.unit}"
        )
        self.line.editingFinished.connect(self._emit)
        self._hold(self.line)

    def _emit(self) -> None:
        try:
            self.edited.emit(self._parse(self.line.text().strip()))
        except ValueError:
            self.edited.emit(self.line.text())

    def _parse(self, text: str) -> Any:
        raise NotImplementedError


class TextField(TypedField):
    def __init__(self, option: Option) -> None:
        super().__init__(option)
        self.line.setPlaceholderText(
            f"e.g. {option.example}" if option.example else option.zero_means
        )

    def _parse(self, text: str) -> str:
        return text

    def _show(self, value: str) -> None:
        self.line.setText(value)


class NumbersField(TypedField):
    def _parse(self, text: str) -> list[float]:
        # "0,25; 0,3" has decimal commas, while "120,135" is two heart rates.
        text = re.sub(r"\b(\d),(?=\d)", r"\1.", text)
        return [float(word) for word in re.split(r"[\s,;]+", text) if word]

    def _show(self, value: tuple[float, ...]) -> None:
        self.line.setText(", ".join(f"{number:g}" for number in value))


class ClockField(TypedField):
    def _parse(self, text: str) -> float:
        if not text:
            return 0.0
        hours, minutes, *_ = map(int, [*re.split(r"[:.h]", text), 0])
        if not (0 <= hours <= 24 and 0 <= minutes < 60):
            raise ValueError
        return hours + minutes / 60 or (24.0 if self.option.zero_means else 0.0)

    def _show(self, value: float) -> None:
        hours, minutes = divmod(round(value * 60), 60)
        unset = self.option.zero_means and not value
        self.line.setText("" if unset else f"{hours % 24:02d}:{minutes:02d}")


def field_for(option: Option) -> Field:
    if option.unit == TIME_OF_DAY:
        return ClockField(option)
    return {
        Kind.SWITCH: SwitchField,
        Kind.NUMBER: NumberField,
        Kind.CHOICE: ChoiceField,
        Kind.TEXT: TextField,
        Kind.CHOICES: ChoicesField,
        Kind.RANGE: RangeField,
        Kind.NUMBERS: NumbersField,
    }[option.kind](option)
