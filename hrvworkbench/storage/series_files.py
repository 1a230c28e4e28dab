"""Write intervals and beats in forms that this program and others can open."""

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.storage.outputs import output_path

# WFDB's codes for N, V, S and Q (unclassifiable). It has none for an inserted beat.
_WFDB_CODES = {
    Label.NORMAL: 1,
    Label.VENTRICULAR: 5,
    Label.SUPRAVENTRICULAR: 9,
    Label.ARTEFACT: 13,
    Label.INSERTED: 1,
}
_NOISE, _NOTE, _SKIP, _SUBTYPE, _AUX = 14, 22, 59, 61, 63
_UNREADABLE = 0xFF  # The subtype −1 of a noise mark.


def write_intervals(
    target: Path, times_s: Floats, values_ms: Floats, status: Sequence[str], sources: Iterable[Path]
) -> None:
    """CSV with the time at the end of each interval, and a status column if one is given."""
    rows = [f"{t:.6f},{v:.4f}" for t, v in zip(times_s.tolist(), values_ms.tolist(), strict=True)]
    if status:
        rows = [f"{row},{words}" for row, words in zip(rows, status, strict=True)]
    _write_lines(target, ["time_s,interval_ms" + (",status" if status else ""), *rows], sources)


def write_even(target: Path, times_s: Floats, values_ms: Floats, sources: Iterable[Path]) -> None:
    """CSV of an evenly sampled series, headed so that its rows are not taken for beats."""
    rows = [f"{t:.4f},{v:.4f}" for t, v in zip(times_s.tolist(), values_ms.tolist(), strict=True)]
    _write_lines(target, ["grid_s,resampled_ms", *rows], sources)


def write_intervals_only(target: Path, values_ms: Floats, sources: Iterable[Path]) -> None:
    """One interval in milliseconds a line, which nearly every HRV program reads."""
    _write_lines(target, [f"{value:.4f}" for value in values_ms.tolist()], sources)


def write_beats_csv(target: Path, beats: Beats, sources: Iterable[Path]) -> None:
    """An interval that touches noise is broken by a row whose time is NaN."""
    times_s, words = beats.times_s, [label.word for label in Label]
    broken = np.r_[False, beats.noise.overlaps(times_s[:-1], times_s[1:])][: len(beats)]
    lines = ["time_s,label"]
    for time_s, label, follows_noise in zip(
        times_s.tolist(), beats.labels.tolist(), broken.tolist(), strict=True
    ):
        if follows_noise:
            lines.append("NaN,noise")
        lines.append(f"{time_s:.6f},{words[label]}")
    _write_lines(target, lines, sources)


def write_beats_wfdb(target: Path, beats: Beats, rate_hz: float, sources: Iterable[Path]) -> None:
    """An MIT-format annotation file that states its own time resolution.

    The wfdb library restricts file names and cannot write to a scratch file, so the few kinds of
    word that are needed are packed here.
    """
    remarks = {Label.INSERTED: _remark(Label.INSERTED.word)}
    marks = [
        (t, _WFDB_CODES[k], remarks.get(k, b""))
        for t, k in zip(beats.times_s, map(Label, beats.labels), strict=True)
    ]
    for span in beats.noise:
        marks += [(span.start_s, _NOISE, _word(_SUBTYPE, _UNREADABLE)), (span.end_s, _NOISE, b"")]
    content = bytearray(_word(_NOTE, 0) + _remark(f"## time resolution: {rate_hz:g}"))
    previous = 0
    for time_s, code, extra in sorted(marks):
        step = round(time_s * rate_hz) - previous
        previous += step
        if not 0 <= step < 1024:
            content += _word(_SKIP, 0) + struct.pack("<hH", step >> 16, step & 0xFFFF)
            step = 0
        content += _word(code, step) + extra
    with output_path(target, sources) as scratch:
        scratch.write_bytes(content + _word(0, 0))


def _word(code: int, value: int) -> bytes:
    return struct.pack("<H", code << 10 | value)


def _remark(text: str) -> bytes:
    return _word(_AUX, len(text)) + text.encode() + bytes(len(text) % 2)


def _write_lines(target: Path, lines: list[str], sources: Iterable[Path]) -> None:
    with output_path(target, sources) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")
