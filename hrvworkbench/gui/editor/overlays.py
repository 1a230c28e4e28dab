"""Some of a family's complexes laid over one another; without an ECG, the intervals around them."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from hrvworkbench.ecg.trace import width_scale
from hrvworkbench.figures.strips import BEAT_LOOKS
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.items import draw_lines, line_segments
from hrvworkbench.gui.theme import colours, translucent
from hrvworkbench.model.arrays import Floats, nearest_index
from hrvworkbench.model.beats import Label
from hrvworkbench.model.channel_kinds import ECG
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.signals import Signal

_MOST_SHOWN, _LEADS_SHOWN, _POINTS = 24, 2, 90
_BEFORE_S, _AFTER_S = 0.28, 0.4
_INTERVALS_AROUND = 3


class Overlays:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.usual_s: Floats = np.empty(0)  # Beats of the commonest kind, drawn behind in grey.
        self._complex = lru_cache(maxsize=4096)(self._read_complex)

    def label_of(self, times_s: Floats) -> Label:
        """That of most of them at this moment, so that a key shows at once."""
        assert self._document.editor is not None
        beats = self._document.editor.beats
        labels = beats.labels[nearest_index(beats.times_s, _some_of(times_s))]
        return Label(int(np.bincount(labels).argmax()))

    def paint(self, painter: QPainter, box: QRectF, times_s: Floats) -> None:
        editor, recording, palette = self._document.editor, self._document.recording, colours()
        if editor is None or not len(editor.beats) or not len(times_s):
            return
        colour = getattr(palette, BEAT_LOOKS[self.label_of(times_s)][1])
        leads: list[Signal | None] = [recording.ecg]
        leads += [lead for lead in recording.leads if lead is not recording.ecg][: _LEADS_SHOWN - 1]
        painter.save()
        painter.setClipRect(box)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, lead in enumerate(leads):
            rows = self._rows(lead, _some_of(times_s))
            usual = np.median(
                self._rows(lead, _some_of(self.usual_s if len(self.usual_s) else times_s)), axis=0
            )
            both = np.r_[usual, np.median(rows, axis=0)]
            low, extent = both.min(), max(np.ptp(both), 1e-9 if lead else 0.3)
            width = box.width() / len(leads)
            x = box.left() + width * (number + np.linspace(0.03, 0.97, len(usual)))
            opacity = max(0.9 / np.sqrt(len(rows)), 0.25)
            for shown, pen in (
                ([usual], translucent(palette.grey, 0.9)),
                (rows, translucent(colour, opacity)),
            ):
                heights = box.bottom() - box.height() * (
                    0.1 + 0.8 * (np.array(shown) - low) / extent
                )
                painter.setPen(QPen(pen, 0))
                draw_lines(
                    painter, np.vstack([line_segments(x, y.clip(-1e4, 1e4)) for y in heights])
                )
        painter.restore()

    def _rows(self, lead: Signal | None, times_s: Floats) -> Floats:
        if lead is not None:
            widening = 1 if lead.kind is ECG else 2
            scale = widening * width_scale(self._document.settings.beats, lead.rate_hz)
            return np.array([self._complex(lead, time_s, scale) for time_s in times_s.tolist()])
        assert self._document.editor is not None
        beats = self._document.editor.beats
        around = np.arange(-_INTERVALS_AROUND - 1, _INTERVALS_AROUND)
        rows = beats.intervals_ms.take(
            nearest_index(beats.times_s, times_s)[:, None] + around, mode="clip"
        )
        return rows / np.median(rows, axis=1, keepdims=True).clip(1e-3)

    @staticmethod
    def _read_complex(lead: Signal, time_s: float, scale: float) -> Floats:
        places = (time_s + scale * np.linspace(-_BEFORE_S, _AFTER_S, _POINTS)) * lead.rate_hz
        first = max(int(places[0]), 0)
        try:
            samples = lead.read(first, int(places[-1]) + 2)
        except InputError:
            return np.zeros(_POINTS)
        if not np.isfinite(samples).any():
            return np.zeros(_POINTS)
        values = np.interp(places - first, np.arange(len(samples)), samples - np.nanmedian(samples))
        return np.nan_to_num(values)


def _some_of(times_s: Floats) -> Floats:
    return times_s[np.linspace(0, len(times_s) - 1, min(len(times_s), _MOST_SHOWN)).astype(int)]
