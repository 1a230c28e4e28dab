"""Find the recordings in a folder."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hrvworkbench.formats.devices.bids import pair_of
from hrvworkbench.formats.devices.ishne import is_ishne
from hrvworkbench.formats.devices.unisens import DESCRIPTION, description_of
from hrvworkbench.formats.physionet.header import is_header, read_header
from hrvworkbench.formats.physionet.record import ANNOTATORS, is_annotation_file
from hrvworkbench.formats.source import Source, explaining_errors
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.ordering import natural_order

_NO_RECORDING = re.compile(
    r"[.~].*|.*(~|\.(hrvw|toml|lock|tmp|bak|lnk|url|png|jpe?g|gif|bmp|tiff?|svg|webp|heic|ico|pdf"
    r"|docx?|odt|rtf|pptx?|md|html?|mp[34]|mov|avi|exe|dll|py|pyc|m|r|ipynb|sh|bat|xws))"
    r"|(thumbs\.db|desktop\.ini|__macosx|__pycache__|records|annotators)"
    r"|(readme|licen[cs]e|copying|sha256sums|md5sums)(\.txt)?",
    re.IGNORECASE,
)


def recordings_in(folder: Path, recursive: bool) -> list[Path]:
    """Each recording once, in order of name. A doubtful file is listed, to get a reason."""
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    with explaining_errors(folder):
        os.scandir(folder).close()
    return list(_walk(folder, recursive))


def _walk(folder: Path, recursive: bool) -> Iterator[Path]:
    try:
        entries = [path for path in folder.iterdir() if not _NO_RECORDING.fullmatch(path.name)]
    except OSError:
        yield folder  # Reading it will say why it is closed.
        return
    entries.sort(key=lambda path: natural_order(path.name))
    files = [path for path in entries if not path.is_dir()]
    parts = _parts_of_records(files)
    yield from (path for path in files if path.name.casefold() not in parts)
    for path in entries if recursive else ():
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path, recursive)


def _parts_of_records(files: list[Path]) -> set[str]:
    """The names of files that open as part of another one."""
    names = {path.name.casefold(): path for path in files if path.is_file()}
    parts, records = set(), set()
    for name, path in names.items():
        with suppress(InputError, OSError):
            if name.endswith(".hea") and is_header(Source(path)):
                header = read_header(path)
                records.add(path.stem.casefold())
                parts |= {line.file.casefold() for line in header.signals} - {name}
                parts |= {f"{segment.casefold()}.hea" for segment, _ in header.segments} - {name}
    for name, path in names.items():
        with suppress(OSError):
            parts |= {name} if _belongs_to_another(path, names) else set()
    for name, path in names.items():
        stem = path.stem.casefold()
        with suppress(OSError):
            if stem in records and name not in parts and not name.endswith(".hea"):
                if is_annotation_file(Source(path)) and _is_reached(path, names):
                    parts.add(name)
            elif name.endswith(".ann") and (signals := names.get(f"{stem}.ecg")):
                parts |= {name} if is_ishne(Source(path)) and is_ishne(Source(signals)) else set()
    return parts


def _belongs_to_another(path: Path, names: dict[str, Path]) -> bool:
    """As one of the files of a BrainVision, BIDS or Unisens recording, or as one's events."""
    stem, suffix = path.stem.casefold(), path.suffix.lower()
    if suffix in (".eeg", ".vmrk", ".dat") and f"{stem}.vhdr" in names:
        return True
    if stem.endswith("_events") and any(name.startswith(f"{stem[:-7]}.") for name in names):
        return True
    if suffix == ".json" or stem.endswith("_events"):
        return suffix == ".tsv" or pair_of(path) is not None
    return DESCRIPTION in names and description_of(path) not in (None, path)


def _is_reached(annotations: Path, names: dict[str, Path]) -> bool:
    """Whether the header alone finds something to read, so that it can stand for the record."""
    stem = annotations.stem.casefold()
    return any(f"{stem}.{extension}" in names for extension in (*ANNOTATORS, "dat", "mat"))
