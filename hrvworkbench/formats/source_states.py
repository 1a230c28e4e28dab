"""Whether a file is still the one that was opened."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from hrvworkbench.model.provenance import SourceState

_PIECES, _PIECE_BYTES = 64, 16384


def state_of(path: Path) -> SourceState:
    with path.open("rb") as source:
        facts, digest = os.fstat(source.fileno()), hashlib.sha256()
        for offset in range(0, facts.st_size, max(facts.st_size // _PIECES, _PIECE_BYTES)):
            source.seek(offset)
            digest.update(source.read(_PIECE_BYTES))
    touched = facts.st_ino, facts.st_ctime_ns
    return SourceState(path, facts.st_size, facts.st_mtime_ns, touched, digest.hexdigest())


def has_changed(state: SourceState) -> bool:
    """Raises OSError if the file has gone. A backup or new permissions are no change."""
    facts = state.path.stat()
    if facts.st_size != state.size:
        return True
    if facts.st_mtime_ns != state.modified_ns and state.size > _PIECES * _PIECE_BYTES:
        return True
    is_untouched = (facts.st_ino, facts.st_ctime_ns) == state.touched
    if is_untouched and facts.st_mtime_ns == state.modified_ns:
        return False
    return state_of(state.path).sample_digest != state.sample_digest


def changed_among(states: Iterable[SourceState]) -> list[Path]:
    """A file that has gone has not changed: its drive may come back."""
    changed = []
    for state in states:
        try:
            if has_changed(state):
                changed.append(state.path)
        except OSError:
            continue
    return changed
