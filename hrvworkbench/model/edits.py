"""The user's decisions about beats, kept as an overlay on the automatic ones."""

from dataclasses import dataclass, field

from hrvworkbench.model.beats import Label
from hrvworkbench.model.spans import Spans


@dataclass(frozen=True)
class Edits:
    """Every decision is tied to a time, never to an index, so that it stays on its beat."""

    added: tuple[tuple[float, Label], ...] = ()
    deleted_s: tuple[float, ...] = ()
    relabelled: tuple[tuple[float, Label], ...] = ()
    # An interval is named by a time inside it.
    excluded_s: tuple[float, ...] = ()
    accepted_s: tuple[float, ...] = ()
    noise: Spans = field(default_factory=Spans)
    readable: Spans = field(default_factory=Spans)
    # Beats that the user has agreed with as they stand. That settles doubt, and changes no value.
    reviewed_s: tuple[float, ...] = ()
