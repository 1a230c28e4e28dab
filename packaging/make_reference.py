"""Write the manual's pages of measures, settings and notices from the program itself."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from hrvworkbench.model.catalogue import GROUPS, QUALITY
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings import METHOD_OPTIONS, OPTIONS, SECTION_TITLES
from hrvworkbench.model.settings.details import DETAILS
from hrvworkbench.model.settings.option import Kind
from hrvworkbench.model.settings.presets import PRESETS

DOCS = Path(__file__).resolve().parent.parent / "docs"
_MADE_BY = "`python packaging/make_reference.py` writes this page from the program's own {}."


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def _measures() -> Iterator[str]:
    yield "# Measures"
    yield (
        "A measure is a number, or else a reason for its absence. The key is its name in tables "
        "and programs. [HRV methods](methods/hrv.md) says how each is computed."
    )
    for group in (QUALITY, *GROUPS.values()):
        yield f"## {group.title}" + ("" if group is QUALITY else f" (`{group.key}`)")
        sections = [
            (title, list(items)) for title, items in groupby(group.measures, lambda m: m.section)
        ]
        for title, measures in sections:
            if len(sections) > 1:
                yield f"### {title}"
            rows = ((m.heading, f"`{m.key}`", m.definition, m.needs) for m in measures)
            yield _table(("Measure", "Key", "Definition", "Needs"), rows)
    yield _MADE_BY.format("catalogue")


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "Each tab shows its own settings, and **Analysis → All settings** shows them all. The "
        "window remembers them, except those marked *personal*, which stay with their recording, "
        "as do the [details of the examination](#the-examination). "
        "A settings file is TOML. What it leaves out comes from the preset that it names:"
    )
    yield '```toml\npreset = "kubios"\n\n[welch]\nwindow_s = 256\n```'
    yield "## Presets"
    presets = (
        (
            f"{item.title} (`{name}`)",
            ", ".join(f"`{k}` {json.dumps(v)}" for k, v in item.changes.items()),
        )
        for name, item in PRESETS.items()
    )
    yield _table(("Preset", "Differs from the defaults in"), presets)
    for section, title in SECTION_TITLES.items():
        if keys := [key for key in METHOD_OPTIONS if key.startswith(f"{section}.")]:
            yield f"## {title}"
            yield _options(keys)
    yield "## The examination"
    yield (
        "These keys are written like settings, and fill the [examination](guide/periods.md) of the "
        "recording that they are given with. They are saved in its review, and never remembered "
        "for the next. `subject.age_years` is another name for `recovery.age_years`."
    )
    yield _options(DETAILS)
    yield _MADE_BY.format("settings model")


def _options(keys: Iterable[str]) -> str:
    rows = []
    for key in keys:
        item = OPTIONS[key]
        meaning = f"{item.help} Takes {item.allowed}"
        if item.zero_means and item.kind is Kind.NUMBER:
            meaning += f"; 0 is {item.zero_means}"
        elif item.example:
            meaning += f", as `{item.example}`"
        label = f"{item.label} ({item.unit})" if item.unit else item.label
        meaning += ". *Personal.*" if item.personal else "."
        rows.append((label, f"`{key}`", json.dumps(item.default), meaning))
    return _table(("Setting", "Key", "Default", "Meaning"), rows)


def _notices() -> Iterator[str]:
    yield "# Notices"
    yield (
        "Every warning, caution, reason and note has a code. Scripts should read the code, since "
        "sentences may be reworded. JSON lists them under `notices`, a batch's table has the "
        "column `notice_codes`, and the [API](api.md) has `result.notices`."
    )
    yield _table(
        ("Field", "Holds"),
        (
            ("`code`", "One of the codes below"),
            ("`scope`", "`file`, `period`, `measure` or `study`"),
            ("`weight`", "`note`, `missing`, `caution`, or a verdict: `check` or `unusable`"),
            ("`sentence`, `advice`", "What people read, and for a verdict what to do next"),
            ("`measures`", "The keys of which it is said, where the scope is `measure`"),
        ),
    )
    yield _table(("Code", "Meaning"), ((f"`{code.key}`", code.value) for code in Code))
    yield _MADE_BY.format("codes")


def pages() -> dict[Path, str]:
    contents = {"measures.md": _measures(), "settings.md": _settings(), "notices.md": _notices()}
    return {DOCS / name: "\n\n".join(blocks) + "\n" for name, blocks in contents.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
