"""The report's HTML, in the subset that Qt sets. Every text is escaped on its way in."""

from collections.abc import Sequence
from html import escape

from hrvworkbench.gui.theme import LIGHT
from hrvworkbench.model.table import Table

ABSENT = "n/a"
STYLE = f"""
h1 {{ font-size: 22px; margin: 0; color: {LIGHT.accent} }}
p {{ margin: 3px 0 }}
th {{ background-color: {LIGHT.accent_soft}; padding: 2px 4px }}
.heading {{ font-size: 15px; font-weight: 600; color: {LIGHT.accent} }}
.line {{ border-bottom: 1px solid {LIGHT.border}; padding: 1px 4px }}
.block {{ padding-right: 8px }}
.caution {{ color: {LIGHT.caution}; background-color: {LIGHT.caution_soft}; padding: 4px }}
.approval {{ color: {LIGHT.good}; background-color: {LIGHT.good_soft}; padding: 4px }}
.muted {{ color: {LIGHT.muted} }}
.small {{ color: {LIGHT.muted}; font-size: 10px }}
"""
_MOST_COLUMNS, _MOST_ROWS = 11, 26


def tag(name: str, markup: str, look: str = "", **attributes: object) -> str:
    pairs = {**attributes, **({"class": look} if look else {})}.items()
    return f"<{name}" + "".join(f' {key}="{value}"' for key, value in pairs) + f">{markup}</{name}>"


def text(name: str, words: str, look: str = "", **attributes: object) -> str:
    return tag(name, escape(words).replace("\n", "<br>"), look, **attributes)


def grid(rows: Sequence[str]) -> str:
    body = "".join(tag("tr", row) for row in rows)
    return tag("table", body, width="100%", cellspacing=0, style="border-collapse: collapse")


def table_markup(table: Table, skips_zeros: bool = False) -> str:
    """Empty columns are left out. A wide table is set in parts, each led by its first column."""
    empty = (None, "", 0) if skips_zeros else (None, "")
    used = [
        i for i in range(1, len(table.columns)) if any(row[i] not in empty for row in table.rows)
    ]
    parts = -(-len(used) // (_MOST_COLUMNS - 1)) or 1
    size = -(-len(used) // parts) or 1
    markup = "".join(
        _table_part(table, [0, *used[i : i + size]]) for i in range(0, len(used), size)
    )
    if len(table.rows) > _MOST_ROWS:
        markup += text(
            "p", f"{len(table.rows) - _MOST_ROWS} more rows are in the Excel report.", "small"
        )
    return markup


def _table_part(table: Table, places: Sequence[int]) -> str:
    columns = table.columns
    is_words = {
        i: any(isinstance(row[i], str) and row[i] != ABSENT for row in table.rows) for i in places
    }
    sides = {i: "left" if is_words[i] else "right" for i in places}
    head = "".join(
        text("th", columns[i].heading, align=sides[i], style="font-size: 10px") for i in places
    )
    rows = [
        "".join(text("td", columns[i].format(row[i]), "line", align=sides[i]) for i in places)
        for row in table.rows[:_MOST_ROWS]
    ]
    return grid([head, *rows])
