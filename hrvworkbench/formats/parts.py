"""Files that hold several recordings. A part within a part is named as "visits.xlsx/Rest"."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from hrvworkbench.formats.question import AmbiguousInput, Choice, ask_part
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording


def chosen_part(
    names: Sequence[str], options: ReadOptions, source_name: str, kinds: str
) -> tuple[str | None, ReadOptions]:
    """The part that the options name, if any, and the options for reading inside it."""
    wanted = options.part
    if wanted is None:
        is_named = options.channel in names
        return (options.channel, replace(options, channel=None)) if is_named else (None, options)
    for name in sorted(names, key=len, reverse=True):
        if wanted == name or wanted.startswith(f"{name}/"):
            return name, replace(options, part=wanted[len(name) + 1 :] or None)
    if len(names) == 1:
        return None, options
    raise ask_part(f"None of the {kinds} in {source_name} is named {wanted}", "Name", names)


@contextmanager
def within_part(name: str) -> Iterator[None]:
    """A question about a part of this part is asked with the whole name."""
    try:
        yield
    except AmbiguousInput as inner:
        if inner.field != "part":
            raise
        choices = tuple(Choice(f"{name}/{item.value}", item.label) for item in inner.choices)
        raise AmbiguousInput(
            inner.problem, inner.question, "part", choices, inner.preview
        ) from None


def as_part(recording: Recording, name: str, words: str) -> Recording:
    part = "/".join(filter(None, [name, recording.reading.part]))
    return replace(
        recording,
        reading=replace(recording.reading, part=part),
        understood=", ".join(filter(None, [words, recording.understood])),
    )
