"""The bytes and the text of an input, whether it lies on disk or was unpacked into memory."""

import codecs
import io
import locale
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from hrvworkbench.formats.code_pages import code_page_of
from hrvworkbench.formats.limits import MAX_TEXT_BYTES, check_size
from hrvworkbench.formats.source_states import has_changed, state_of
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.provenance import SourceState

_HEAD_BYTES = 2**16
# Small enough that parsing one block never keeps the window's thread waiting.
_BLOCK_CHARACTERS = 2**17
_MAX_LINE_CHARACTERS = 2**25
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = bytes([*range(9), *range(14, 26), *range(27, 32)])
# Stray marks of joined files, DOS's end mark, padding, and typographic signs in numbers.
_REPLACEMENTS = {"\ufeff": "", "\x1a": "", "\0": "", "\u2212": "-", "\xa0": " ", "\u202f": " "}


@dataclass(frozen=True, eq=False)
class Source:
    path: Path
    progress: Progress = no_progress
    unpacked: bytes | None = None

    @property
    def name(self) -> str:
        return self.path.name

    @cached_property
    def size(self) -> int:
        return self.state.size if self.unpacked is None else len(self.unpacked)

    @cached_property
    def state(self) -> SourceState:
        """As it was when its size was first asked, which every reader does at the start."""
        return state_of(self.path)

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.unpacked is None else io.BytesIO(self.unpacked)

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    def content(self) -> bytes:
        check_size(self.size, self.name)
        with self.open() as stream:
            return stream.read()

    def read_range(self, offset: int, count: int) -> bytes:
        return self.read_ranges([offset], count)

    def read_ranges(self, offsets: Sequence[int], count: int) -> bytes:
        """`count` bytes at each offset. Each call opens the file anew, so threads share nothing."""
        parts = []
        try:
            with self.open() as stream:
                for offset in offsets:
                    stream.seek(offset)
                    parts.append(stream.read(count))
            is_replaced = self.unpacked is None and has_changed(self.state)
        except OSError as error:
            raise InputError(
                f"{self.name} can no longer be read; it was moved, or its drive was removed."
            ) from error
        data = b"".join(parts)
        if is_replaced or len(data) < count * len(offsets):
            raise InputError(f"{self.name} has changed since it was opened; open it again.")
        return data

    @cached_property
    def encoding(self) -> str | None:
        """None for a file that is not text."""
        return _encoding_of(self.head)

    @cached_property
    def text_head(self) -> str:
        """The start of the text, enough to recognise it; empty for a file that is not text."""
        if self.encoding is None:
            return ""
        text = self.head.decode(self.encoding, "replace")
        return _tidy(text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text)

    def text(self) -> str:
        check_size(self.size, self.name)
        return "".join(self.blocks())

    def blocks(self) -> Iterator[str]:
        """The text in pieces of whole lines, which end in a line feed on every system."""
        check_size(self.size, self.name, MAX_TEXT_BYTES)
        with self.open() as stream, io.TextIOWrapper(stream, self.encoding, "replace") as text:
            while block := text.read(_BLOCK_CHARACTERS):
                rest = text.readline(_MAX_LINE_CHARACTERS)
                if len(rest) == _MAX_LINE_CHARACTERS:
                    raise InputError(f"{self.name} has a line too long to be part of a recording.")
                self.progress(min(stream.tell() / self.size, 1.0))
                yield _tidy(block + rest)


def beside(path: Path, name: str) -> Path | None:
    """The file of this name in the same folder, in any letter case. A header cannot lead out."""
    name = re.split(r"[/\\:]", name)[-1]
    stem, _, extension = name.rpartition(".")
    for spelling in (name, f"{stem}.{extension.upper()}", name.lower(), name.upper()):
        if (candidate := path.parent / spelling).is_file():
            return candidate
    return None


@contextmanager
def explaining_errors(path: Path) -> Iterator[None]:
    """Turn the system's refusal to read into a sentence."""
    try:
        yield
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path.name}.") from error
    except PermissionError as error:
        raise InputError(
            f"{path.name} cannot be read: it is locked by another program, or closed to you."
        ) from error
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"{path.name} cannot be read: {cause}.") from error


def _tidy(text: str) -> str:
    for old, new in _REPLACEMENTS.items():
        if old in text:
            text = text.replace(old, new)
    return text


def _encoding_of(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    head = head.rstrip(b"\0")
    if len(head) - len(head.translate(None, _CONTROL)) > len(head) // 200:
        return _unmarked_utf16(head)
    # One stray byte, or a character cut at the end of the head, does not make a code page.
    text = head.decode("utf-8", "replace")
    faults = text[:-1].count("\ufffd")
    if faults == 0 or 2 * faults < len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    # On Windows, the code page in which this computer's own Excel saves.
    if locale.getencoding() not in ("cp1252", "cp65001") and locale.getencoding().startswith("cp"):
        return locale.getencoding()
    return code_page_of(head)


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, low, high in (
        ("utf-16-le", head[::2], head[1::2]),
        ("utf-16-be", head[1::2], head[::2]),
    ):
        printable = len(low.translate(None, _CONTROL))
        if (
            high.count(0) > 0.7 * len(high)
            and printable > 0.97 * len(low)
            and re.search(b"[\r\n]", low)
        ):
            return encoding
    return None
