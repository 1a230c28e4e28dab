"""What a file was like when it was opened."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class SourceState:
    path: Path
    size: int
    modified_ns: int
    touched: tuple[int, int]  # Its number on the disk, and when anything about it last changed.
    sample_digest: str  # Of pieces from all over it; of the whole if it is small.
