"""Find a subject's earlier recordings, and measure them as the present one is measured."""

import json
from contextlib import suppress
from datetime import datetime, time
from functools import lru_cache
from pathlib import Path

from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import OPTIONS, Settings
from hrvworkbench.pipeline.opening import read
from hrvworkbench.pipeline.run import analyze, as_earlier
from hrvworkbench.storage.review_store import SUFFIX, recording_path_of

_MOST_RECENT = 30


def earlier_recordings(
    recording: Recording, settings: Settings, insists: bool = False
) -> tuple[Earlier, ...]:
    """The files chosen by hand, or else those in its folder that were saved under its code.

    A chosen file that cannot be read counts as unusable, or with `insists` raises InputError.
    """
    examination, common, measured = recording.examination, settings.method_only(), []
    folder = recording.path.parent if recording.path else Path()
    for path in (folder / name for name in examination.earlier_files):
        try:
            measured.append(_measured(path, common, _state(path)))
        except (InputError, OSError):
            if insists:
                raise
            measured.append((datetime.min, Earlier({})))
    if not measured and examination.subject.code and recording.path:
        for path in _saved_under(examination.subject.code, recording.path):
            with suppress(InputError, OSError):
                measured.append(_measured(path, common, _state(path)))
        measured = sorted((m for m in measured if m[0] < _when(recording)), key=lambda m: m[0])
    return tuple(item for _, item in measured[-_MOST_RECENT:])


def _saved_under(code: str, own: Path) -> list[Path]:
    mark, paths = f'"subject.code": {json.dumps(code)}'.lower().encode(), []
    for review in own.parent.glob(f"*{SUFFIX}"):
        path, is_copy = recording_path_of(review)
        with suppress(OSError):
            if path != own and not is_copy and mark in review.read_bytes().lower():
                paths.append(path)
    return paths


def _state(path: Path) -> tuple[int, ...]:
    files = path, path.with_name(path.name + SUFFIX)
    return tuple(item.stat().st_mtime_ns for item in files if item.exists())


def _when(recording: Recording) -> datetime:
    """By the date of the examination, or else that of the file."""
    if recording.day:
        return recording.clock_start or datetime.combine(recording.day, time())
    with suppress(OSError):
        return datetime.fromtimestamp(recording.sources[0].stat().st_mtime)
    return datetime.max


@lru_cache(maxsize=256)
def _measured(path: Path, common: Settings, state: tuple[int, ...]) -> tuple[datetime, Earlier]:
    recording = read(path)
    saved = recording.review.settings or common
    settings = common.changed({key: saved[key] for key, item in OPTIONS.items() if item.personal})
    return _when(recording), as_earlier(analyze(recording, settings, []))
