"""Atomic writing, and the folder where the program keeps its own files."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from hrvworkbench.model.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class WriteError(InputError):
    """A file could not be written. What it held before is untouched, so another try is safe."""


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a scratch path to write, which replaces `target` only if the block succeeds.

    For the program's own files. One that the user names goes through `formats.outputs`.
    """
    scratch = target.with_name(f".{secrets.token_hex(6)}.part{target.suffix}")
    try:
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        raise WriteError(f"{target.name} could not be written: {_cause(error, target)}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _cause(error: OSError, target: Path) -> str:
    if error.errno in _NO_ROOM:
        return "the disk is full"
    if isinstance(error, FileNotFoundError):
        return f"the folder {target.parent} does not exist"
    if isinstance(error, PermissionError):
        return "it is open in another program, or its folder is read-only"
    return (error.strerror or str(error)).lower()


def user_folder() -> Path:
    """The folder for preferences, drafts and the log. HRVWORKBENCH_HOME moves it."""
    chosen = os.environ.get("HRVWORKBENCH_HOME")
    return Path(chosen) if chosen else user_data_path("hrvworkbench", appauthor=False)
