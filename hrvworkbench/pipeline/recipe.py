"""How a file is read and measured. `analyze` and the batch share it, and so agree."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import OPTIONS, Settings, checked_changes
from hrvworkbench.model.settings.details import (
    DETAILS,
    filled,
    left_open,
    with_details,
)


@dataclass(frozen=True)
class Recipe:
    settings: Settings = field(default_factory=Settings)
    # Whether the settings saved in a file's review take the place of `settings`.
    saved_settings_win: bool = True
    # Single settings by key, which outrank both.
    changes: dict[str, Any] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)
    # What the user answered when one file left something open, for all that ask the same.
    answers: tuple[ReadOptions, ...] = ()
    use_reviews: bool = True
    # About the subject, by key, for single files.
    details: dict[Path, dict[str, Any]] = field(default_factory=dict)

    def for_file(self, path: Path) -> "Recipe":
        return replace(self, changes=self.details.get(path, {}) | self.changes)

    @property
    def common_settings(self) -> Settings:
        """Those of a file that has no review."""
        return self.settings.changed(self.changes)

    def applied_to(self, recording: Recording) -> Recording:
        """With the settings and the examination by which it is measured, in its review.

        What a review says of its subject, such as the age, also holds under other settings.
        """
        saved, examination = recording.review.settings, recording.examination
        settings, given = self.settings, dict(self.settings.details)
        if saved is not None and self.saved_settings_win:
            # The recipe then only fills in what the review leaves open.
            settings, known = saved, dict(saved.beside(examination).details)
            examination = filled(examination, left_open(given, by=known))
        else:
            examination = filled(examination, given)
            own = (
                key
                for key, item in OPTIONS.items()
                if item.personal and settings[key] == item.default
            )
            settings = settings.changed({key: saved[key] for key in own} if saved else {})
        changes = checked_changes(self.changes)
        examination = with_details(examination, {k: v for k, v in changes.items() if k in DETAILS})
        settings = replace(settings.changed(changes), details=())
        return recording.reviewed(examination=examination, settings=settings)
