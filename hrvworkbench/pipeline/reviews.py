"""Find the review that belongs to a reading of a file."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from hrvworkbench.formats.registry import read_file
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.review import Review
from hrvworkbench.storage.review_file import SavedReview, read_reviews, source_checksums
from hrvworkbench.storage.review_store import Known, saved_review_path


@dataclass(frozen=True)
class Opened:
    recording: Recording
    # Why a saved review was not laid over the recording,
    problem: str | None = None
    # and that review, if it can be read but was made for other data.
    outdated: Review | None = None
    # Of the sources, where a review made it necessary to read them through.
    checksums: dict[str, str] | None = None
    known: Known = field(default_factory=Known)


def saved_reviews(path: Path) -> tuple[list[SavedReview], str | None]:
    """With the reason if they cannot be read."""
    location = saved_review_path(path)
    try:
        return ([] if location is None else read_reviews(location)), None
    except InputError as error:
        return [], str(error)


def completed(options: ReadOptions, reviews: Sequence[SavedReview]) -> ReadOptions:
    """The answers of the one review that agrees with these options. Of several, none is guessed."""

    def agrees(saved: SavedReview) -> bool:
        theirs, leads = saved.options, saved.reading.columns if saved.reading else ()
        is_lead = len(leads) > 1 and options.channel in leads
        names_it = is_lead or options.channel in (None, theirs.channel, theirs.part)
        same_part = options.part in (None, theirs.part, theirs.channel)
        return same_part and (names_it or (theirs.channel is None and theirs.part is None))

    agreeing = list(filter(agrees, reviews))
    if len(agreeing) > 1:
        agreeing = [item for item in agreeing if options.over(item.options) == item.options]
    if len(agreeing) != 1:
        # The rate and the unit of a lone review are likely to be those of its neighbours.
        lone = reviews[0].options if len(reviews) == 1 else ReadOptions()
        return options.over(ReadOptions(None, lone.rate_hz, lone.unit))
    theirs = agreeing[0].options
    if options.part and theirs.channel == options.part:  # As version 1 named a part.
        theirs = replace(theirs, channel=None, part=options.part)
    return theirs if options == ReadOptions(theirs.part) else options.over(theirs)


def with_its_review(recording: Recording, reviews: Sequence[SavedReview]) -> Opened:
    """Another recording's review in the same file is neither applied nor spoken of."""
    checksums, known = source_checksums(recording), Known(frozenset(r.stamp for r in reviews))
    if found := fitting(reviews, recording, checksums):
        reviewed = replace(recording, review=found.review)
        return Opened(reviewed, checksums=checksums, known=replace(known, own=found.stamp))
    readings = ((item, _reading_of(item, recording)) for item in reviews)
    own = [
        item for item, how in readings if how is None or how.is_of_same_recording(recording.reading)
    ]
    if not own:
        return Opened(recording, checksums=checksums, known=known)
    item = own[-1]
    problem = f"The review of {recording.name} was made for another rate or unit."
    if not item.fits(checksums):
        problem = f"{recording.name} has changed since its review was saved."
    return Opened(recording, problem, replace(item.review, beats=None), checksums, known)


def fitting(
    reviews: Sequence[SavedReview], recording: Recording, checksums: dict[str, str]
) -> SavedReview | None:
    """The latest that was made on these data, read in this way."""
    for item in reversed(reviews):
        how = _reading_of(item, recording) if item.fits(checksums) else None
        if how and how.gives_same_beats(recording.reading):
            return item
    return None


def _reading_of(saved: SavedReview, recording: Recording) -> Reading | None:
    """Version 1 has only options, so the file is read with those. None if that fails."""
    if saved.reading is not None:
        return saved.reading
    if saved.options == recording.options:
        return recording.reading
    with suppress(InputError):
        return read_file(recording.sources[0], saved.options).reading
    return None
