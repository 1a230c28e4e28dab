"""The .sdf files of Suunto Training Manager and Firstbeat."""

import re

from hrvworkbench.formats.devices.sections import (
    first_numbers,
    has_section,
    sections_of,
    settings_of,
)
from hrvworkbench.formats.intervals import chain
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording


def is_sdf(source: Source) -> bool:
    return has_section(source, "custom1") or (
        has_section(source, "header") and has_section(source, "points")
    )


def read_sdf(source: Source, options: ReadOptions) -> Recording:
    sections = sections_of(source.text())
    intervals_ms, notices = first_numbers(sections.get("custom1", ""))
    laid = chain(source.name, intervals_ms)
    start = settings_of(sections.get("header", "")).get("starttime", "")
    # The time is written 16:49.52, or 16.49.52.
    start = re.sub(r"(?<= )(\d\d?)[:.](\d\d)\.(\d\d)$", r"\1:\2:\3", start)
    return Recording(
        format="Suunto or Firstbeat SDF",
        beats=laid.beats,
        gaps=laid.gaps,
        start=find_moment(start),
        understood="intervals in milliseconds",
        notices=notices,
    )
