"""Text in the style of an .ini file: [Section] titles, with settings or numbers below them."""

import re

import numpy as np

from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import SPACES
from hrvworkbench.formats.tables.rows import RowParser, unreadable_notices
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.notices import Notice

_TITLE = re.compile(r"\[([\w -]+)\][ \t,;\"]*$", re.MULTILINE)
_SETTING = re.compile(r"^[ \t\"]*([^=\n]+?)[ \t]*=[ \t]*(.*?)[ \t,;\"]*$", re.MULTILINE)
_BLOCK_LINES = 20_000


def has_section(source: Source, title: str) -> bool:
    return any(found.casefold() == title for found in _TITLE.findall(source.text_head[:8192]))


def sections_of(text: str) -> dict[str, str]:
    """The text below each title, by the title in lower case."""
    _, *parts = _TITLE.split(text)
    return {title.casefold(): body for title, body in zip(parts[::2], parts[1::2], strict=True)}


def settings_of(text: str) -> dict[str, str]:
    lines = "\n".join(line[:500] for line in text.split("\n", 500)[:500] if "=" in line)
    return {key.casefold(): value for key, value in _SETTING.findall(lines)}


def first_numbers(text: str, separator: str = SPACES) -> tuple[Floats, tuple[Notice, ...]]:
    """The first number of each line, and a warning if some lines have none."""
    parser = RowParser(separator, [0])
    lines = text.replace(";", " ").split("\n")
    parts = [
        parser.parse("\n".join(lines[first : first + _BLOCK_LINES]))[0][:, 0]
        for first in range(0, len(lines), _BLOCK_LINES)
    ]
    return np.concatenate(parts), unreadable_notices(parser.unreadable.get(0, ()))
