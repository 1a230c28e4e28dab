"""How a file is read and measured. `analyze` and the batch share it, and so agree."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import OPTIONS, Settings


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
    # Settings about the subject, for single files.
    details: dict[Path, dict[str, Any]] = field(default_factory=dict)

    def for_file(self, path: Path) -> "Recipe":
        return replace(self, changes=self.details.get(path, {}) | self.changes)

    @property
    def common_settings(self) -> Settings:
        """Those of a file that has no review."""
        return self.settings.changed(self.changes)

    def settings_for(self, recording: Recording) -> Settings:
        """What a review says of its subject, such as age, also holds under other settings."""
        saved = recording.review.settings
        if saved is None:
            return self.common_settings
        if self.saved_settings_win:
            return saved.changed(self.changes)
        personal = {
            key: saved[key]
            for key, item in OPTIONS.items()
            if item.personal and self.settings[key] == item.default
        }
        return self.settings.changed(personal | self.changes)
