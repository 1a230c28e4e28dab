"""Checksums of source files."""

import hashlib
from pathlib import Path

from hrvworkbench.formats.source_states import changed_among
from hrvworkbench.model.recording import Recording


def sha256_of(path: Path) -> str:
    with path.open("rb") as source:
        return hashlib.file_digest(source, "sha256").hexdigest()


def checksum_of(path: Path) -> str:
    """SHA-256, or a few words if the file has gone since it was opened."""
    try:
        return sha256_of(path)
    except OSError:
        return "The file could not be read again."


def checksums_of(recording: Recording) -> dict[Path, str]:
    """For reports, which must not vouch for a file that their numbers did not come from."""
    changed = changed_among(recording.source_states)
    words = "The file has changed since it was opened."
    return {path: words if path in changed else checksum_of(path) for path in recording.sources}
