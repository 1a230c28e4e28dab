"""Where reviews are kept: beside the recording, or in the user's folder if that is read-only.

One file holds the reviews of all the recordings in a source.
"""

import hashlib
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from hrvworkbench.model.errors import InputError
from hrvworkbench.storage.review_file import SavedReview, read_reviews, write_reviews
from hrvworkbench.storage.writing import WriteError, atomic_path, user_folder

SUFFIX = ".hrvw"
_FINGERPRINT_BYTES = 65536


class ReviewConflict(InputError):
    """Somebody else has saved a review of this recording since it was opened here."""


@dataclass(frozen=True)
class Known:
    """The stamps of the reviews that were on disk at opening, and of the one in hand."""

    stamps: frozenset[str] = frozenset()
    own: str = ""


@dataclass(frozen=True)
class Saving:
    target: Path
    known: Known
    set_aside: Path | None = None  # The copy of a file that held a review now displaced.
    refusal: str = ""  # Why it could not go beside the recording.


def review_path(recording_path: Path) -> Path:
    return recording_path.with_name(recording_path.name + SUFFIX)


def recording_path_of(review_file: Path) -> tuple[Path, bool]:
    """The recording that a review file is named after, and whether it is a copy set aside."""
    path = review_file.with_suffix("")
    is_copy = path.suffix.startswith(".old") and path.suffix[4:].isdecimal()
    return (path.with_suffix("") if is_copy else path), is_copy


def saved_review_path(recording_path: Path) -> Path | None:
    """The most recently saved review file of a recording, in either place."""
    try:
        places = (review_path(recording_path), _private_path("reviews", recording_path))
        existing = [place for place in places if place.is_file()]
        return max(existing, key=lambda place: place.stat().st_mtime, default=None)
    except (OSError, ValueError):
        return None  # The recording itself is at fault, and its reader will say how.


def save_review(
    saved: SavedReview, recording_path: Path, known: Known | None = None, insists: bool = False
) -> Saving:
    """Raises ReviewConflict unless it `insists`. Whatever is displaced is first copied aside."""
    known, source = known or Known(), saved_review_path(recording_path)
    try:
        present, is_whole = ([] if source is None else read_reviews(source)), True
    except InputError:
        present, is_whole = [], False
    fitting = [item for item in present if item.fits(saved.checksums)]
    earlier = [item for item in fitting if item.stamp == known.own or item.is_same_reading(saved)]
    # An older program does not say which recording it reviewed.
    unseen = [item for item in fitting if item.stamp not in known.stamps]
    rivals = [item for item in unseen if item in earlier or item.reading is None]
    if rivals and not insists:
        raise ReviewConflict(
            f"Somebody else has saved a review of {recording_path.name} since you opened it."
        )
    kept = [item for item in fitting if item not in earlier and item not in rivals]
    displaced = source if rivals or not is_whole or len(fitting) < len(present) else None
    known = Known(known.stamps | {saved.stamp}, saved.stamp)
    try:
        target = review_path(recording_path)
        return Saving(target, known, _write([*kept, saved], target, displaced))
    except WriteError as error:
        target = _writable_private_path("reviews", recording_path)
        return Saving(target, known, _write([*kept, saved], target, displaced), str(error))


def save_aside(saved: SavedReview, recording_path: Path) -> Path:
    """As a copy beside the review that stays in force."""
    write_reviews([saved], target := _unused_copy(review_path(recording_path)))
    return target


def save_draft(saved: SavedReview, recording_path: Path) -> None:
    """Unsaved work, kept in case the program or the computer stops. Its beats are not copied."""
    draft = replace(saved, review=replace(saved.review, beats=None))
    target = _writable_private_path("drafts", recording_path)
    write_reviews([*_other_drafts(saved, recording_path), draft], target)


def read_drafts(recording_path: Path) -> list[SavedReview]:
    with suppress(OSError, InputError):
        return read_reviews(_private_path("drafts", recording_path))
    return []


def discard_draft(saved: SavedReview, recording_path: Path) -> None:
    with suppress(OSError, InputError):
        if others := _other_drafts(saved, recording_path):
            write_reviews(others, _private_path("drafts", recording_path))
        else:
            _private_path("drafts", recording_path).unlink()


def _other_drafts(saved: SavedReview, recording_path: Path) -> list[SavedReview]:
    drafts = read_drafts(recording_path)
    return [item for item in drafts if item.reading and not item.is_same_reading(saved)]


def _write(reviews: Sequence[SavedReview], target: Path, displaced: Path | None) -> Path | None:
    copy = None
    if displaced is not None:
        with atomic_path(copy := _unused_copy(target)) as scratch:
            shutil.copyfile(displaced, scratch)
    write_reviews(reviews, target)
    return copy


def _unused_copy(target: Path) -> Path:
    names = (target.with_suffix(f".old{number}{SUFFIX}") for number in count(1))
    return next(name for name in names if not name.exists())


def _private_path(kind: str, recording_path: Path) -> Path:
    """Named by content, so that it is found wherever the drive is mounted, and names nobody."""
    size = recording_path.stat().st_size
    digest = hashlib.sha256(f"{recording_path.name} {size}".encode(errors="replace"))
    with recording_path.open("rb") as source:
        for offset in (0, size // 2, max(size - _FINGERPRINT_BYTES, 0)):
            source.seek(offset)
            digest.update(source.read(_FINGERPRINT_BYTES))
    return user_folder() / kind / f"{digest.hexdigest()[:32]}{SUFFIX}"


def _writable_private_path(kind: str, recording_path: Path) -> Path:
    try:
        path = _private_path(kind, recording_path)
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(
            f"The review of {recording_path.name} could not be saved: {error.strerror}."
        ) from error
    return path
