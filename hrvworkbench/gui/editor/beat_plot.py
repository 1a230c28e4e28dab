"""What the ECG and the tachogram of the editor have in common."""

import numpy as np

from hrvworkbench.figures.figure import TIME
from hrvworkbench.figures.strips import BEAT_LOOKS
from hrvworkbench.gui.editor.selection import Selection
from hrvworkbench.gui.plots.dragging import DragView
from hrvworkbench.gui.plots.items import Marks, Shading
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.theme import translucent
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.spans import Span, Spans


class BeatPlot(Plot):
    view: DragView

    def __init__(self, title: str, y: str, whole: Span) -> None:
        super().__init__(title, TIME, y, view=DragView())
        self.view.setLimits(
            xMin=whole.start_s, xMax=max(whole.end_s, whole.start_s + 1), minXRange=0.2
        )
        self.view.setMouseEnabled(y=False)
        self._home = {"xRange": whole, "padding": 0}
        self.noise = self.add(Shading(translucent(self.colours.grey, 0.3), hatched=True))
        self.chosen = self.add(Shading(translucent(self.colours.accent, 0.2)))
        self.ring = self.add(Marks("o", self.colours.text, 19, hollow=True))
        self.members = self.add(Marks("t1", self.colours.accent, 8))
        self.marks: dict[Label, Marks] = {}
        for kind, (symbol, colour, size) in BEAT_LOOKS.items():
            self.marks[kind] = self.add(Marks(symbol, getattr(self.colours, colour), size))
        for marks in (self.ring, self.members, *self.marks.values()):
            marks.held_in_view = True
            marks.setZValue(5)

    def explain_labels(self) -> None:
        for kind, (symbol, colour, _) in BEAT_LOOKS.items():
            self.explain(kind.word, getattr(self.colours, colour), symbol)

    def show_selection(self, selection: Selection | None, height: float) -> None:
        self.chosen.set_spans(Spans.of([selection.span] if selection else []))
        x = [selection.span.start_s] if selection and not selection.is_stretch else []
        self.ring.set_points(np.array(x), np.full(len(x), height))

    def show_members(self, times_s: Floats | None) -> None:
        """The beats of a family, pointed at from the foot of the plot."""
        times_s = np.empty(0) if times_s is None else times_s
        self.members.set_points(times_s, np.broadcast_to(-1e30, len(times_s)))

    def fit_height(self, low: float, high: float, headroom: float = 0.1) -> None:
        """Rescale only when the data no longer fit or have shrunk, or a pan would jitter."""
        bottom, top = self.view.viewRange()[1]
        extent = high - low or max(abs(high) * 0.1, 1e-3)
        if low < bottom or high + headroom * extent / 2 > top or extent < 0.5 * (top - bottom):
            self.view.setYRange(low - 0.12 * extent, high + (0.08 + headroom) * extent, padding=0)

    def pixels_s(self, pixels: float) -> float:
        return pixels * self.span.duration_s / max(self.view.width(), 1)
