"""The editor's commands: each turns the selection into one step that can be undone."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from hrvworkbench.gui.document import Document
from hrvworkbench.gui.editor.selection import Selection
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.editing import BeatEditor, Decision
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal as Channel
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.beats import detected_again, snapped_s

_LONGEST_REDETECTION_S = 3600


class EditCommands(QObject):
    refused = Signal(str)

    def __init__(self, document: Document, views: BeatViews) -> None:
        super().__init__(views)
        self._document, self._views = document, views
        self.worker = Worker(self)
        self.worker.yielded.connect(self._adopt)

    def add_at(self, time_s: float, snaps: bool = True) -> None:
        time_s = self._placed(time_s, snaps)
        label = Label.INSERTED if self._document.recording.ecg is None else Label.NORMAL
        self._apply("add a beat", time_s, lambda editor: editor.add([time_s], [label]))
        self._views.select_beat(time_s)

    def move(self, from_s: float, to_s: float, snaps: bool = True) -> None:
        to_s, index = self._placed(to_s, snaps), self._views.beats.within(Span(from_s, from_s))
        if index:
            self._apply("move a beat", to_s, lambda editor: editor.move(index[0], to_s))
            self._views.select_beat(to_s)

    def nudge(self, samples: int) -> None:
        ecg, selection = self._document.recording.ecg, self._views.selection
        if ecg and selection and not selection.is_stretch and selection.members_s is None:
            self.move(
                selection.span.start_s, selection.span.start_s + samples / ecg.rate_hz, snaps=False
            )

    def delete(self) -> None:
        self._on_selection(
            "delete beats", lambda editor, chosen: editor.delete(chosen.beats(editor.beats))
        )

    def relabel(self, label: Label) -> None:
        self._decide(f"label as {label.word}", Decision[label.name])

    def confirm(self) -> None:
        self._decide("accept beats", Decision.ACCEPT)

    def accept_all(self, times_s: Floats) -> None:
        chosen = Selection(Span(0, 0), times_s)
        self._apply(
            "accept the rest", None, lambda editor: editor.confirm(chosen.beats(editor.beats))
        )

    def exclude(self) -> None:
        self._decide("exclude intervals", Decision.EXCLUDE)

    def keep(self) -> None:
        self._decide("keep intervals", Decision.KEEP)

    def split(self) -> None:
        self._on_selection(
            "split an interval",
            lambda editor, chosen: editor.split(_one_interval(editor, chosen), self._placed),
        )

    def merge(self) -> None:
        self._on_selection(
            "merge intervals", lambda editor, chosen: editor.merge(_one_interval(editor, chosen))
        )

    def mark_noise(self) -> None:
        self._on_selection(
            "mark noise", lambda editor, chosen: editor.mark_noise(_stretch_of(chosen))
        )

    def mark_readable(self) -> None:
        self._on_selection(
            "clear noise", lambda editor, chosen: editor.mark_readable(_stretch_of(chosen))
        )

    def revert(self) -> None:
        self._on_selection(
            "take back edits",
            lambda editor, chosen: editor.revert(_with_neighbours(editor, chosen)),
        )

    def redetect(self) -> None:
        ecg, selection = self._document.recording.ecg, self._views.selection
        if ecg is None or selection is None or not selection.is_stretch:
            return
        if selection.span.duration_s > _LONGEST_REDETECTION_S:
            self.refused.emit("Select at most an hour to detect again.")
        else:
            self.worker.start(
                partial(
                    _redetection, ecg, selection.span, self._document.settings, self._views.beats
                )
            )

    def _adopt(self, outcome: tuple[Span, Beats]) -> None:
        span, found = outcome
        if not self._apply("detect again", span.start_s, lambda editor: editor.adopt(span, found)):
            self.refused.emit("Detection found the same beats again.")

    def _placed(self, time_s: float, snaps: bool = True) -> float:
        recording = self._document.recording
        time_s = float(np.clip(time_s, *recording.span))
        if recording.ecg is None or not snaps:
            return time_s
        return snapped_s(recording.ecg, time_s, self._views.beats, self._document.settings)

    def _decide(self, words: str, decision: Decision) -> None:
        self._on_selection(
            words, lambda editor, chosen: decision.applied(editor, chosen.beats(editor.beats))
        )

    def _on_selection(self, words: str, edit: Callable[[BeatEditor, Selection], Edits]) -> None:
        chosen = self._views.selection
        if chosen is not None:
            self._apply(words, float(np.mean(chosen.span)), lambda editor: edit(editor, chosen))

    def _apply(
        self, words: str, place_s: float | None, edit: Callable[[BeatEditor], Edits]
    ) -> bool:
        editor = self._document.editor
        if editor is None:
            return False
        try:
            edits = edit(editor)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        self._document.apply(words, place_s, edits=edits)
        return edits != editor.edits


def _one_interval(editor: BeatEditor, chosen: Selection) -> int:
    intervals = chosen.intervals(editor.beats)
    if len(intervals) != 1:
        raise InputError("Select one interval, by the beat that ends it.")
    return int(intervals[0])


def _stretch_of(chosen: Selection) -> Span:
    if not chosen.is_stretch:
        raise InputError("Select a stretch first: hold Shift and drag.")
    return chosen.span


def _with_neighbours(editor: BeatEditor, chosen: Selection) -> Span:
    """For one beat, everything up to just short of the beats on either side."""
    if chosen.is_stretch:
        return chosen.span
    if chosen.members_s is not None:
        raise InputError("To take back the edits of a family, use Undo.")
    padded_s, index = np.r_[-np.inf, editor.beats.times_s, np.inf], chosen.beats(editor.beats)[0]
    return Span(
        max(padded_s[index] + 1e-3, 0), min(padded_s[index + 2] - 1e-3, chosen.span.end_s + 10)
    )


def _redetection(
    ecg: Channel, span: Span, settings: Settings, beats: Beats, progress: Progress
) -> Iterator[tuple[Span, Beats]]:
    yield span, detected_again(ecg, span, settings, beats)
