"""The one way to write a report, a series, a picture or settings under a name the user gave."""

import hashlib
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hrvworkbench.formats.source_states import state_of
from hrvworkbench.storage.own_output import is_own_output
from hrvworkbench.storage.review_store import review_path
from hrvworkbench.storage.writing import WriteError, atomic_path, user_folder

# No recording or table is of these kinds.
_DOCUMENTS = {".pdf": b"%PDF", ".png": b"\x89PNG", ".svg": b"<", ".toml": b""}
_HEAD_BYTES = 4096
_REMEMBERED_FOR_S = 365 * 86400


@contextmanager
def output_path(target: Path, sources: Iterable[Path] = ()) -> Iterator[Path]:
    """A scratch path that replaces `target` if the block succeeds. Raises WriteError."""
    check_replaceable(target, sources)
    with atomic_path(target) as scratch:
        yield scratch
    with suppress(OSError):
        _remember(target)


def write_output(content: bytes, target: Path, sources: Iterable[Path] = ()) -> None:
    with output_path(target, sources) as scratch:
        scratch.write_bytes(content)


def check_replaceable(target: Path, sources: Iterable[Path] = ()) -> None:
    """Only a document, the program's own output or a file without data may be replaced."""
    with suppress(OSError):  # Writing will say what is wrong with the name.
        if not target.is_file():
            return
        if any(path.exists() and target.samefile(path) for path in sources):
            raise WriteError(f"{target.name} is a source file; choose another name.")
        if review_path(target).exists() or not _holds_nothing_of_the_users(target):
            raise WriteError(
                f"{target.name} is a recording or a table that this program did not write; "
                "choose another name."
            )


def _holds_nothing_of_the_users(target: Path) -> bool:
    with target.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if (signature := _DOCUMENTS.get(target.suffix.lower())) is not None and head.startswith(
        signature
    ):
        return True
    is_a_few_words = head.isascii() and len(head.splitlines()) < 2 and len(head) < _HEAD_BYTES
    if is_a_few_words and not any(map(str.isdigit, head.decode())):
        return True
    return is_own_output(target) or _receipt(target).exists()


def _receipt(target: Path) -> Path:
    """An exported series looks like any recording, so only a receipt can tell that it is ours."""
    state = state_of(target)
    facts = os.fsencode(target.absolute()) + f" {state.size} {state.sample_digest}".encode()
    return user_folder() / "written" / hashlib.sha256(facts).hexdigest()[:32]


def _remember(target: Path) -> None:
    if target.suffix.lower() in _DOCUMENTS or is_own_output(target):
        return
    receipt = _receipt(target)
    receipt.parent.mkdir(parents=True, exist_ok=True)
    for old in receipt.parent.iterdir():
        if old.stat().st_mtime < time.time() - _REMEMBERED_FOR_S:
            old.unlink()
    receipt.touch()
