"""Tell the program's own reports from recordings: the one is never read, the other never lost."""

import re
import zipfile
from pathlib import Path

from hrvworkbench.formats.folders import recordings_in
from hrvworkbench.model.version import PROGRAM

# In a CSV report, text that begins so has an apostrophe before it.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Every CSV report begins with these columns, also after a spreadsheet has saved it again.
_CSV_START = re.compile(
    rb'(\xef\xbb\xbf)?"?(file"?[,;\t]"?period|measure"?[,;\t]"?analysis)"?[,;\t]'
)
# A recording's report, or statistics: one record, or several under their names.
_JSON_START = re.compile(
    rb'\{\s*("program": "' + PROGRAM.encode() + rb'|(".*": \{\s*)?"measure": ".*",\s*"analysis": )'
)


def is_own_output(path: Path) -> bool:
    suffix = path.suffix.lower()
    try:
        if suffix == ".xlsx":
            with zipfile.ZipFile(path) as workbook, workbook.open("docProps/core.xml") as facts:
                return f">{PROGRAM} ".encode() in facts.read(4096)
        if suffix in (".csv", ".json"):
            with path.open("rb") as text:
                return bool((_CSV_START if suffix == ".csv" else _JSON_START).match(text.read(999)))
    except (OSError, KeyError, zipfile.BadZipFile):
        pass  # The batch will say what is wrong with it.
    return False


def find_recordings(folder: Path, recursive: bool) -> list[Path]:
    """The folder's recordings, without the program's own reports."""
    return [path for path in recordings_in(folder, recursive) if not is_own_output(path)]
