"""Where a recording came from: its files, how they were to be read, and how they were."""

from dataclasses import dataclass
from math import isclose
from pathlib import Path


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file leaves open. None leaves it to the reader."""

    channel: str | None = None  # A signal's name, or a table's column by name or number from 1.
    rate_hz: float | None = None
    unit: str | None = None
    part: str | None = None  # A file in an archive, a sheet, or one person's rows.

    def over(self, others: "ReadOptions") -> "ReadOptions":
        """These, with the others for whatever they leave open."""
        return ReadOptions(
            *(
                theirs if own is None else own
                for own, theirs in zip(vars(self).values(), vars(others).values(), strict=True)
            )
        )


@dataclass(frozen=True)
class Reading:
    """Which of a file's recordings was read and on what clock, whoever chose it."""

    part: str = ""
    columns: tuple[str, ...] = ()  # Several where they are leads of one ECG.
    unit: str = ""
    rate_hz: float = 0.0  # 0 where the format leaves no choice.

    def is_of_same_recording(self, other: "Reading") -> bool:
        shares_a_column = self.columns == other.columns or set(self.columns) & set(other.columns)
        return self.part == other.part and bool(shares_a_column)

    def gives_same_beats(self, other: "Reading") -> bool:
        same_clock = self.unit == other.unit and isclose(self.rate_hz, other.rate_hz, rel_tol=1e-6)
        return same_clock and self.is_of_same_recording(other)


@dataclass(frozen=True)
class SourceState:
    path: Path
    size: int
    modified_ns: int
    touched: tuple[int, int]  # Its number on the disk, and when anything about it last changed.
    sample_digest: str  # Of pieces from all over it; of the whole if it is small.
