"""The review file: JSON, described in docs/review-file.md."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hrvworkbench.model.beats import Label
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.exercise_marks import CycleMarks, ExerciseMarks
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.review import MovedExtreme, Review
from hrvworkbench.model.settings import METHOD_OPTIONS, Settings
from hrvworkbench.model.spans import Spans
from hrvworkbench.model.version import VERSION
from hrvworkbench.storage.checksums import sha256_of
from hrvworkbench.storage.review_beats import decode_beats, encode_beats
from hrvworkbench.storage.review_examination import (
    checked_number,
    checked_span,
    checked_text,
    decode_examination,
    decode_periods,
    encode_examination,
    encode_periods,
)
from hrvworkbench.storage.writing import atomic_path

FORMAT = "hrvworkbench review"
FORMAT_VERSION = 3


@dataclass(frozen=True)
class SavedReview:
    review: Review
    options: ReadOptions
    checksums: dict[str, str]  # SHA-256 by the name of each source file.
    reading: Reading | None = None  # Version 1 has none.

    @classmethod
    def of(cls, recording: Recording, checksums: dict[str, str]) -> "SavedReview":
        return cls(recording.review, recording.options, checksums, recording.reading)

    def fits(self, checksums: dict[str, str]) -> bool:
        """Whether the data are the same, under whatever name and in whatever folder."""
        return set(self.checksums.values()) <= set(checksums.values())

    def is_same_reading(self, other: "SavedReview") -> bool:
        return bool(self.reading and other.reading and self.reading.gives_same_beats(other.reading))

    @cached_property
    def stamp(self) -> str:
        """Differs whenever anything in it does, and survives saving: 5 and 5.0 are the same."""
        content = json.loads(self.text, parse_int=float)
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    @cached_property
    def text(self) -> str:
        content = {
            "sources": self.checksums,
            "read_options": asdict(self.options),
            "reading": self.reading and asdict(self.reading),
            **_encode(self.review),
        }
        # One line a key keeps the file legible without a line for each of thousands of numbers.
        lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
        return " {\n" + ",\n".join(lines) + "\n }"


def source_checksums(recording: Recording) -> dict[str, str]:
    try:
        return {path.name: sha256_of(path) for path in recording.sources}
    except OSError as error:
        raise InputError(f"{recording.name} can no longer be read.") from error


def write_reviews(reviews: Sequence[SavedReview], target: Path) -> None:
    head = json.dumps({"format": FORMAT, "version": FORMAT_VERSION, "program": VERSION})[:-1]
    texts = ",\n".join(saved.text for saved in reviews)
    with atomic_path(target) as scratch:
        scratch.write_text(f'{head}, "reviews": [\n{texts}\n]}}\n', encoding="utf-8")


def read_reviews(path: Path) -> list[SavedReview]:
    """Raises InputError if the file is unreadable, damaged or from a newer program."""
    try:
        document = json.loads(path.read_bytes())
        if document["format"] != FORMAT:
            raise ValueError
        if document["version"] <= FORMAT_VERSION:
            return list(map(_saved, [document] if document["version"] < 2 else document["reviews"]))
    except OSError as error:
        raise InputError(f"The review file {path.name} cannot be read.") from error
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        RecursionError,
        InputError,
    ) as error:
        raise InputError(f"The review file {path.name} is damaged.") from error
    raise InputError(f"The review file {path.name} comes from a newer version of the program.")


def _saved(content: dict[str, Any]) -> SavedReview:
    checksums = {
        checked_text(name): checked_text(digest) for name, digest in content["sources"].items()
    }
    reading = _reading(**content["reading"]) if content.get("reading") else None
    return SavedReview(_decode(content), _options(**content["read_options"]), checksums, reading)


def _reading(part: Any, columns: Any, unit: Any, rate_hz: Any) -> Reading:
    return Reading(
        checked_text(part),
        tuple(map(checked_text, columns)),
        checked_text(unit),
        checked_number(rate_hz),
    )


def _encode(review: Review) -> dict[str, Any]:
    edits = review.edits
    return {
        "edits": {
            "added": [[time_s, label.word] for time_s, label in edits.added],
            "deleted_s": edits.deleted_s,
            "relabelled": [[time_s, label.word] for time_s, label in edits.relabelled],
            "excluded_s": edits.excluded_s,
            "accepted_s": edits.accepted_s,
            "noise": list(edits.noise),
            "readable": list(edits.readable),
            "reviewed_s": edits.reviewed_s,
        },
        "selection": review.selection,
        "examination": encode_examination(review.examination),
        "exercise": {
            "phases": encode_periods(review.exercise.phases),
            "cycles": review.exercise.cycles and [asdict(item) for item in review.exercise.cycles],
        },
        "reflex_extremes": [asdict(item) for item in review.reflex_extremes],
        "settings": review.settings and {key: review.settings[key] for key in METHOD_OPTIONS},
        "beats": review.beats and encode_beats(review.beats),
    }


def _decode(document: dict[str, Any]) -> Review:
    edits, exercise, settings = document["edits"], document["exercise"], document["settings"]
    cycles = exercise["cycles"]
    # Up to version 2, periods and notes stood by themselves, and the details among the settings.
    examination = document.get("examination", document)
    return Review().changed(
        edits=Edits(
            added=_marks(edits["added"]),
            deleted_s=tuple(map(checked_number, edits["deleted_s"])),
            relabelled=_marks(edits["relabelled"]),
            excluded_s=tuple(map(checked_number, edits["excluded_s"])),
            accepted_s=tuple(map(checked_number, edits["accepted_s"])),
            noise=Spans.of(checked_span(*pair) for pair in edits["noise"]),
            readable=Spans.of(checked_span(*pair) for pair in edits["readable"]),
            reviewed_s=tuple(map(checked_number, edits.get("reviewed_s", ()))),
        ),
        selection=None if document["selection"] is None else checked_span(*document["selection"]),
        examination=decode_examination(examination),
        exercise=ExerciseMarks(
            phases=decode_periods(exercise["phases"]),
            cycles=None if cycles is None else tuple(_cycle(marks) for marks in cycles),
        ),
        settings=None if settings is None else Settings().changed(settings),
        beats=decode_beats(document["beats"]) if document.get("beats") else None,
        reflex_extremes=tuple(_moved(**item) for item in document.get("reflex_extremes", ())),
    )


def _moved(key: Any, start_s: Any, number: Any, time_s: Any) -> MovedExtreme:
    return MovedExtreme(
        checked_text(key), checked_number(start_s), abs(int(number)), checked_number(time_s)
    )


def _marks(pairs: list[list[Any]]) -> tuple[tuple[float, Label], ...]:
    return tuple((checked_number(time_s), Label[word.upper()]) for time_s, word in pairs)


def _cycle(marks: dict[str, Any]) -> CycleMarks:
    return CycleMarks(**{name: checked_number(time_s) for name, time_s in marks.items()})


def _options(channel: Any, rate_hz: Any, unit: Any, part: Any = None) -> ReadOptions:
    return ReadOptions(
        channel and checked_text(channel),
        rate_hz and checked_number(rate_hz),
        unit and checked_text(unit),
        part and checked_text(part),
    )
