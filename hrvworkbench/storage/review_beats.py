"""The beats of a review as JSON. Arrays are packed, so that they come back to the last bit."""

import base64
import zlib
from dataclasses import asdict, fields
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hrvworkbench.formats.limits import MAX_UNPACKED_BYTES
from hrvworkbench.model.beats import Beats, Chances, EcgSigns, Label, LabelSource, TimingChances
from hrvworkbench.model.review import ReviewedBeats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.spans import Spans

_encoded: WeakKeyDictionary[ReviewedBeats, dict[str, Any]] = WeakKeyDictionary()


def encode_beats(kept: ReviewedBeats) -> dict[str, Any]:
    if kept in _encoded:
        return _encoded[kept]
    beats, signs, timing = kept.beats, kept.beats.signs, kept.timing
    return _encoded.setdefault(
        kept,
        {
            "program": kept.program,
            "lead": kept.lead,
            "detection": asdict(kept.detection),
            "times_s": _packed(beats.times_s, "<f8"),
            "labels": _packed(beats.labels, "i1"),
            "label_source": beats.label_source.value,
            "chances": _encode_chances(beats.chances),
            "noise": list(beats.noise),
            "gaps": list(kept.gaps),
            "paced": list(signs.paced),
            "borrowed": list(signs.borrowed),
            "spikes_s": _packed(signs.spikes_s, "<f8"),
            "coarse_rate_hz": signs.coarse_rate_hz,
            "timing": timing
            and {
                "times_s": _packed(timing.times_s, "<f8"),
                "measured": _packed(timing.measured, "i1"),
                "chances": _encode_chances(timing.chances),
            },
        },
    )


def decode_beats(content: dict[str, Any]) -> ReviewedBeats:
    """Raises ValueError, TypeError or LookupError for anything amiss."""
    times_s, coarse_hz = _times(content["times_s"]), content["coarse_rate_hz"]
    labels = _unpacked(content["labels"], "i1", len(times_s))
    if not np.isin(labels, list(Label)).all():
        raise ValueError
    noise, gaps, paced, borrowed = (
        Spans.of(content[key]) for key in ("noise", "gaps", "paced", "borrowed")
    )
    signs = EcgSigns(paced, borrowed, _times(content["spikes_s"]), coarse_hz and float(coarse_hz))
    chances = content["chances"] and _decode_chances(content["chances"], len(times_s))
    detection = {f"beats.{name}": value for name, value in content["detection"].items()}
    kept = ReviewedBeats(
        Beats(times_s, labels, LabelSource(content["label_source"]), noise, chances or None, signs),
        gaps,
        _decode_timing(content["timing"]) if content["timing"] else None,
        str(content["lead"]),
        Settings().changed(detection).beats,
        str(content["program"]),
    )
    _encoded[kept] = content
    return kept


def _decode_timing(content: dict[str, Any]) -> TimingChances:
    times_s = _times(content["times_s"])
    measured = _unpacked(content["measured"], "i1", len(times_s) - 1).astype(bool)
    return TimingChances(times_s, measured, _decode_chances(content["chances"], len(times_s)))


def _encode_chances(chances: Chances | None) -> dict[str, str] | None:
    if chances is None:
        return None
    return {item.name: _packed(getattr(chances, item.name), "<f4") for item in fields(Chances)}


def _decode_chances(content: dict[str, str], count: int) -> Chances:
    return Chances(*(_unpacked(content[item.name], "<f4", count) for item in fields(Chances)))


def _times(text: str) -> np.ndarray:
    times_s = _unpacked(text, "<f8")
    if not (np.isfinite(times_s).all() and np.all(np.diff(times_s) >= 0)):
        raise ValueError
    return times_s


def _packed(values: np.ndarray, kind: str) -> str:
    """The first byte of every value, then the second, and so on, which compresses far better."""
    typed = np.ascontiguousarray(values, kind)
    planes = typed.view(np.uint8).reshape(-1, typed.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()


def _unpacked(text: str, kind: str, count: int | None = None) -> np.ndarray:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.b64decode(text, validate=True), MAX_UNPACKED_BYTES)
    except zlib.error as error:
        raise ValueError from error
    planes = np.frombuffer(data, np.uint8).reshape(np.dtype(kind).itemsize, -1)
    values = planes.T.copy().view(kind).ravel()
    if not inflater.eof or count not in (None, len(values)):
        raise ValueError
    return values
