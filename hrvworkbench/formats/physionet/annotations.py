"""WFDB annotation files, after annot(5). Decoded with arrays: a day of beats takes milliseconds."""

import re
from dataclasses import dataclass

import numpy as np

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.spans import Spans

# The symbol of each annotation code, from ecgcodes.h.
_SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
BEAT_SYMBOLS = {
    Label.NORMAL: "NLRB",
    Label.VENTRICULAR: "VFEr",
    Label.SUPRAVENTRICULAR: "AaJSejn",
    Label.ARTEFACT: "Q?/f",
}
_LABEL_OF_CODE = np.full(64, -1, np.int8)
for _label, _symbols in BEAT_SYMBOLS.items():
    _LABEL_OF_CODE[[_SYMBOLS.index(symbol) for symbol in _symbols]] = _label
_PACED = [_SYMBOLS.index(symbol) for symbol in "/f"]
_NOISE, _FLUTTER_START, _FLUTTER_END, _RHYTHM = (_SYMBOLS.index(symbol) for symbol in "~[]+")
_LAST_CODE, _SKIP, _SUBTYPE, _TEXT = 49, 59, 61, 63
_UNREADABLE = 0x30  # In the subtype of a noise mark: neither lead can be read.
_RESOLUTION = re.compile(r"## time resolution: (\d+\.?\d*)")
_RHYTHMS = {
    "(N": "Sinus rhythm",
    "(AFIB": "Atrial fibrillation",
    "(AFL": "Atrial flutter",
    "(AB": "Atrial bigeminy",
    "(B": "Ventricular bigeminy",
    "(T": "Ventricular trigeminy",
    "(VT": "Ventricular tachycardia",
    "(VFL": "Ventricular flutter",
    "(SVTA": "Supraventricular tachyarrhythmia",
    "(SBR": "Sinus bradycardia",
    "(BII": "Second-degree heart block",
    "(IVR": "Idioventricular rhythm",
    "(NOD": "Junctional rhythm",
    "(PREX": "Pre-excitation",
    "(P": "Paced rhythm",
}


@dataclass(frozen=True, eq=False)
class Annotations:
    samples: Ints
    codes: Ints
    subtypes: Ints
    texts: dict[int, str]  # By the annotation's index.
    complete: bool  # The end mark is there, and nothing follows it.

    @property
    def rate_hz(self) -> float | None:
        """The clock rate, where the file states its own."""
        stated = (_RESOLUTION.match(text) for text in self.texts.values())
        return next((float(match[1]) for match in stated if match), None)

    @property
    def beat_count(self) -> int:
        return int(np.count_nonzero(_LABEL_OF_CODE[self.codes] >= 0))

    @property
    def paced_count(self) -> int:
        return int(np.isin(self.codes, _PACED).sum())

    @property
    def plausible(self) -> bool:
        """The format has no signature: other bytes betray themselves by unassigned codes."""
        unassigned = (self.codes > _LAST_CODE) | (self.codes == 0)
        return len(self.codes) > 1 and int(unassigned.sum()) <= 1 + len(self.codes) // 100

    @property
    def holds_notes(self) -> bool:
        """Remarks, and no beats."""
        is_sound = self.complete and (self.plausible or len(self.codes) == 1)
        return is_sound and bool(self.texts) and not self.beat_count

    @property
    def keeps_time(self) -> bool:
        """Mostly beats, each about as far from the last as that was from the one before."""
        steps = np.diff(self.samples[_LABEL_OF_CODE[self.codes] >= 0])
        if len(steps) < max(len(self.codes) / 2, 10) or np.mean(steps > 0) < 0.9:
            return False
        is_mostly_one_kind = np.bincount(self.codes).max() > len(self.codes) / 2
        return bool(is_mostly_one_kind and np.median(abs(np.diff(steps))) < 0.3 * np.median(steps))


def parse_annotations(data: bytes) -> Annotations:
    words = np.frombuffer(data, "<u2", len(data) // 2)
    codes, values = words >> 10, (words & 1023).astype(np.int64)
    steps = np.where(codes < _SKIP, values, 0)
    is_field = np.ones(len(words), bool)
    texts: dict[int, str] = {}
    resume, end = 0, len(words)
    for index in np.flatnonzero((codes == _SKIP) | (codes == _TEXT) | (words == 0)).tolist():
        if index < resume:
            continue
        if not words[index]:
            end = index
            break
        size = 4 if codes[index] == _SKIP else int(values[index])
        payload = data[2 * index + 2 : 2 * index + 2 + size]
        resume = index + 1 + (size + 1) // 2
        is_field[index + 1 : resume], steps[index + 1 : resume] = False, 0
        if codes[index] == _SKIP:
            steps[index] = int.from_bytes(payload[2:] + payload[:2], "little", signed=True)
        else:
            texts[index] = payload.partition(b"\0")[0].decode("utf-8", "replace").strip()
    is_field[end:] = False
    is_annotation = is_field & (codes < _SKIP)
    owner = np.cumsum(is_annotation) - 1
    subtypes = np.zeros(np.count_nonzero(is_annotation), np.int64)
    is_subtype = is_field & (codes == _SUBTYPE) & (owner >= 0)
    subtypes[owner[is_subtype]] = values[is_subtype]
    return Annotations(
        np.cumsum(steps)[is_annotation],
        codes[is_annotation],
        subtypes,
        {int(owner[index]): text for index, text in texts.items() if owner[index] >= 0},
        complete=end < len(words) and not words[end:].any(),
    )


def beats_of(annotations: Annotations, rate_hz: float, end_s: float) -> Beats:
    times_s = annotations.samples / rate_hz
    labels = _LABEL_OF_CODE[annotations.codes]
    inserted = [index for index, text in annotations.texts.items() if text == "inserted"]
    labels[[index for index in inserted if labels[index] >= 0]] = Label.INSERTED
    is_beat = (labels >= 0) & (times_s >= 0)
    # A beat marked on several leads at the same sample is one beat.
    beat_times_s, first = np.unique(times_s[is_beat], return_index=True)
    noise = _unreadable(annotations, times_s, max(end_s, times_s.max(initial=0)))
    return Beats(beat_times_s, labels[is_beat][first], LabelSource.FILE, noise)


def markers_of(annotations: Annotations, rate_hz: float) -> tuple[Marker, ...]:
    return tuple(
        Marker(
            float(annotations.samples[index] / rate_hz),
            _RHYTHMS.get(text, text) if annotations.codes[index] == _RHYTHM else text,
        )
        for index, text in annotations.texts.items()
        if text
        and not text.startswith("## ")
        and _LABEL_OF_CODE[annotations.codes[index]] < 0
        and annotations.codes[index] != _NOISE
    )


def _unreadable(annotations: Annotations, times_s: Floats, end_s: float) -> Spans:
    """Stretches marked unreadable, or as ventricular flutter, in which no beats are marked."""
    codes = annotations.codes
    spans = Spans()
    for marks, opens in (
        (codes == _NOISE, annotations.subtypes & _UNREADABLE == _UNREADABLE),
        ((codes == _FLUTTER_START) | (codes == _FLUTTER_END), codes == _FLUTTER_START),
    ):
        edges_s = np.r_[times_s[marks], end_s]
        spans |= Spans(edges_s[:-1][opens[marks]], edges_s[1:][opens[marks]])
    return spans
