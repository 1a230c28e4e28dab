"""The tracks and the five instants as tables."""

import math

from hrvworkbench.exercise.breathing.details import Caution, Instant, Instants, Tracks
from hrvworkbench.model.notices import sentences_of
from hrvworkbench.model.table import Cell, Column, Table

_TIME = Column("time_s", "Time", "s", 1)
_HEART_RATE = Column("heart_rate_bpm", "Heart rate", "bpm", 0)
_BREATHING = Column("breathing_rate_hz", "Breathing rate", "Hz", 3)
_LF_FREQUENCY = Column("lf_hz", "LF frequency", "Hz", 3)
_LF_POWER = Column("lf_bpm2", "LF power", "bpm²", 3)
_HF_FREQUENCY = Column("hf_hz", "HF frequency", "Hz", 3)
_HF_POWER = Column("hf_bpm2", "HF power", "bpm²", 3)


def tracks_table(tracks: Tracks) -> Table:
    lf, hf = tracks.lf, tracks.hf
    numbers = {
        _TIME: tracks.times_s,
        _HEART_RATE: tracks.heart_rate_bpm,
        _BREATHING: tracks.breathing_hz,
        Column("confidence_pct", "Confidence", "%", 0): 100 * tracks.confidence,
        _LF_FREQUENCY: lf.frequency_hz,
        Column("lf_amplitude_bpm", "LF amplitude", "bpm", 2): lf.amplitude_bpm,
        _LF_POWER: lf.power_bpm2,
        _HF_FREQUENCY: hf.frequency_hz,
        Column("hf_amplitude_bpm", "HF amplitude", "bpm", 2): hf.amplitude_bpm,
        _HF_POWER: hf.power_bpm2,
        Column("hf_low_hz", "HF band from", "Hz", 3): hf.low_hz,
        Column("hf_high_hz", "HF band to", "Hz", 3): hf.high_hz,
    }
    flags = map(_flags, tracks.cautions.tolist(), lf.frequency_hz, hf.frequency_hz)
    cells = (map(_cell, values.tolist()) for values in numbers.values())
    rows = list(zip(*cells, flags, strict=True))
    return Table("breathing_tracks", "LF and HF tracks", (*numbers, Column("flags", "Flags")), rows)


def instants_table(instants: Instants) -> Table:
    columns = (
        Column("instant", "Instant"),
        *(_TIME, _HEART_RATE, _BREATHING, _LF_FREQUENCY, _LF_POWER, _HF_FREQUENCY, _HF_POWER),
        Column("note", "Note"),
    )
    rows = [_instant_row(instant) for instant in instants.items]
    return Table("breathing_instants", "LF and HF at five instants", columns, rows)


def _instant_row(instant: Instant) -> tuple[Cell, ...]:
    lf, hf = instant.lf, instant.hf
    numbers = (
        *(instant.heart_rate_bpm, instant.breathing_hz),
        *(lf.frequency_hz, lf.power_bpm2, hf.frequency_hz, hf.power_bpm2),
    )
    words = (instant.cautions & ~(Caution.NO_BEATS | Caution.NO_BREATHING)).words
    notes = sentences_of(filter(None, (lf.reason, hf.reason)))
    if words:
        notes.append(f"{words[0].upper()}{words[1:]}.")
    note = " ".join(notes)
    return (instant.moment.label, instant.time_s, *map(_cell, numbers), note)


def _flags(bits: int, lf_hz: float, hf_hz: float) -> str:
    cautions = Caution(bits)
    words = [cautions.words]
    if Caution.NO_BEATS not in cautions:
        if math.isnan(lf_hz):
            words.append("no LF rhythm")
        if math.isnan(hf_hz) and Caution.NO_BREATHING not in cautions:
            words.append("no HF rhythm")
    return "; ".join(filter(None, words))


def _cell(value: float) -> float | None:
    return value if math.isfinite(value) else None
