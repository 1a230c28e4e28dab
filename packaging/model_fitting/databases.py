"""The annotated public databases, and which of their records come from one person."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np
import wfdb
from scipy import ndimage, signal

import hrvworkbench as hw
from hrvworkbench.ecg.filters import peak_offsets, windows
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import Label
from hrvworkbench.model.settings.cleaning import ArtefactSettings
from hrvworkbench.preprocessing.lipponen import lipponen_flags
from model_fitting.rhythm import UNKNOWN, Rhythm, Setting

WITH_ECG = ("mitdb", "svdb", "qtdb")
SCORED = (*WITH_ECG, "nsrdb", "vitaldb", "gudb", "afdb")
FOLD_COUNT = 5
_ANNOTATORS = dict.fromkeys(SCORED, "atr") | {"holter": "ecg", "animals": "qrs"}
_LABELS = {
    **dict.fromkeys("NLRB/f", Label.NORMAL),
    **dict.fromkeys("VEFr", Label.VENTRICULAR),
    **dict.fromkeys("AaJSjen", Label.SUPRAVENTRICULAR),
    **dict.fromkeys("Q?", UNKNOWN),
}
_SETTINGS = {
    "(AFIB": Setting.FIBRILLATION,
    **dict.fromkeys(("(Noise", "(Unclass"), Setting.NOISE),
    **dict.fromkeys(
        ("(AFL", "(BII", "(B3", "(AVB", "(MAT", "(SND", "(J", "(NOD", "(P"), Setting.OTHER
    ),
}
# An interval this many times its neighbours hides a beat, or is a pause.
LONGEST_SINUS_RATIO = 1.7


@dataclass(frozen=True, eq=False)
class Record:
    stem: Path
    times_s: Floats
    symbols: np.ndarray
    after_blocked_p: Bools
    setting: Ints

    @property
    def database(self) -> str:
        return self.stem.parent.name

    @property
    def name(self) -> str:
        return f"{self.database}/{self.stem.name}"

    @property
    def person(self) -> str:
        if self.database == "gudb":
            return self.name.split("_")[0]
        # The QT Database has excerpts of the healthy day-long records, and 202 is 201's patient.
        return self.name.replace("qtdb/sel1", "nsrdb/1").replace("mitdb/202", "mitdb/201")

    @property
    def rhythm(self) -> Rhythm:
        """From the second beat on."""
        labels = np.array([_LABELS[symbol] for symbol in self.symbols[1:]], np.int8)
        # In fibrillation no beat is premature, though one database calls the early ones so.
        labels[(self.setting[1:] == Setting.FIBRILLATION) & (labels == Label.SUPRAVENTRICULAR)] = 0
        if self.database == "afdb":  # Its beats are a detector's, and all called normal.
            labels[:] = UNKNOWN
        rhythm = Rhythm(np.diff(self.times_s), labels, self.after_blocked_p[1:], self.setting[1:])
        rhythm = rhythm[:]
        normal = rhythm.between_normals
        if normal.any() and self.database != "animals":
            usual_s = ndimage.median_filter(rhythm.intervals_s[normal], 11, mode="mirror")
            rhythm.broken[normal] |= rhythm.intervals_s[normal] > LONGEST_SINUS_RATIO * usual_s
        return rhythm

    def ecg(self) -> tuple[Floats, float]:
        """One row a lead, and the sampling rate in Hz."""
        stored = wfdb.rdrecord(
            str(self.stem), channels=[0] if self.database == "reflexes" else None
        )
        return np.nan_to_num(stored.p_signal.T), float(stored.fs)


@cache
def read_records(data: Path) -> tuple[Record, ...]:
    found = []
    for database, annotator in _ANNOTATORS.items():
        paths = sorted((data / database).glob(f"*.{annotator}"))
        if not paths:
            raise SystemExit(f"There are no annotated records in {data / database}.")
        found += [_read(path.with_suffix(""), annotator) for path in paths]
    return (*found, *_exercise_records(data), *_valsalva_records(data))


def _valsalva_records(data: Path) -> Iterator[Record]:
    """With no annotations either. The beats are our detector's, and are taken as sinus."""
    for path in sorted(data.glob("reflexes/*.hea")):
        stored = wfdb.rdrecord(str(path.with_suffix("")), channels=[0])
        times_s = hw.detect_beats(stored.p_signal[:, 0], stored.fs)
        blank = np.zeros(len(times_s), np.int8)
        yield Record(path.with_suffix(""), times_s, np.full(len(times_s), "N"), blank > 0, blank)


def _exercise_records(data: Path) -> Iterator[Record]:
    """Healthy people, with no annotations. Their beats are taken as sinus, except that nothing is
    learnt where Lipponen and Tarvainen's rules find fault."""
    series = {path.stem: np.loadtxt(path) for path in sorted(data.glob("sessions/*.txt"))}
    with (data / "exercise/graded_tests.csv").open() as stream:
        for person, rows in groupby(csv.DictReader(stream), itemgetter("ID")):
            series[f"graded_{person}"] = np.array([float(row["RR"]) for row in rows if row["RR"]])
    for name, intervals_ms in series.items():
        joined = np.ones(len(intervals_ms) - 1, bool)
        flags = lipponen_flags(intervals_ms, joined, ArtefactSettings(), labelled=False)
        unsure = np.r_[flags, 0] + np.r_[0, flags] > 0
        times_s, blank = np.r_[0, np.cumsum(intervals_ms)] / 1000, np.zeros(len(unsure), np.int8)
        yield Record(Path("exercise", name), times_s, np.where(unsure, "Q", "N"), blank > 0, blank)


def folds_by_person(records: tuple[Record, ...]) -> dict[str, int]:
    """People are dealt out in turn, so that each fold has its share of each database."""
    people = dict.fromkeys(record.person for record in records)
    return {person: number % FOLD_COUNT for number, person in enumerate(people)}


def _read(stem: Path, annotator: str) -> Record:
    marks = wfdb.rdann(str(stem), annotator)
    rate_hz = wfdb.rdheader(str(stem)).fs
    symbols, notes = np.array(marks.symbol), np.array(marks.aux_note)
    beats = np.flatnonzero(np.isin(symbols, list(_LABELS)))
    beats = beats[np.unique(marks.sample[beats], return_index=True)[1]]
    setting = np.zeros(len(beats), np.int8)
    for index in np.flatnonzero(np.char.startswith(notes, "(")):
        if not notes[index].startswith(("(ST", "(T0", "(T1")):  # Those are ST and T episodes.
            kinds = (kind for start, kind in _SETTINGS.items() if notes[index].startswith(start))
            setting[marks.sample[beats] >= marks.sample[index]] = next(kinds, Setting.SINUS)
    blocked = np.r_[False, symbols[:-1] == "x"][beats]
    record = Record(stem, marks.sample[beats] / rate_hz, symbols[beats], blocked, setting)
    if stem.parent.name in WITH_ECG:
        _align_sinus_marks(record)
    return record


def _align_sinus_marks(record: Record) -> None:
    """Annotations wander within the complex, so each goes to its best match on the first lead."""
    leads, rate_hz = record.ecg()
    sinus = np.isin(record.symbols, list("NLRB"))
    if sinus.sum() <= 30:
        return
    band = signal.butter(2, (3, 30), "band", fs=rate_hz, output="sos")
    samples = signal.sosfiltfilt(band, leads[0])
    marks, slack = np.round(record.times_s[sinus] * rate_hz).astype(int), round(0.06 * rate_hz)
    typical = np.median(windows(samples, marks, round(0.08 * rate_hz)), axis=0)
    match = signal.correlate(samples, typical - typical.mean(), "same")
    best = marks + windows(match, marks, slack).argmax(axis=1) - slack
    shifts = peak_offsets(*windows(match, best, 1).T).clip(-0.5, 0.5)
    record.times_s[sinus] = (best + shifts) / rate_hz
    record.times_s[:] = np.maximum.accumulate(record.times_s) + 1e-7 * np.arange(len(sinus))
