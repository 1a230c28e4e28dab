"""A report's sections as HTML, in the subset that Qt sets. Every text is escaped."""

from collections.abc import Sequence
from html import escape

from hrvworkbench.gui.pdf.pictures import Images
from hrvworkbench.gui.theme import LIGHT
from hrvworkbench.reports.page_blocks import ABSENT
from hrvworkbench.reports.report import (
    Block,
    Facts,
    MeasureLine,
    Measures,
    Paragraph,
    Section,
    TableBlock,
    Tone,
)
from hrvworkbench.reports.wording import format_range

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
_MOST_COLUMNS = 11


def tag(name: str, markup: str, look: str = "", **attributes: object) -> str:
    pairs = {**attributes, **({"class": look} if look else {})}.items()
    return f"<{name}" + "".join(f' {key}="{value}"' for key, value in pairs) + f">{markup}</{name}>"


def text(name: str, words: str, look: str = "", **attributes: object) -> str:
    return tag(name, escape(words).replace("\n", "<br>"), look, **attributes)


def grid(rows: Sequence[str]) -> str:
    body = "".join(tag("tr", row) for row in rows)
    return tag("table", body, width="100%", cellspacing=0, style="border-collapse: collapse")


def section_markup(section: Section, images: Images) -> str:
    title = text("p", section.title, "heading") if section.title else ""
    return title + "".join(_block(block, images) for block in section.blocks)


def _block(block: Block, images: Images) -> str:
    if isinstance(block, Paragraph):
        return _paragraph(block)
    if isinstance(block, Facts):
        pairs = block.by_label.items()
        return tag(
            "p", "".join(text("b", f"{a}: ") + text("span", f"{b} ") for a, b in pairs), "small"
        )
    if isinstance(block, TableBlock):
        return _table(block)
    if isinstance(block, Measures):
        return _measures(block)
    return tag("p", "".join(map(images.markup_of, block.items)))


def _paragraph(paragraph: Paragraph) -> str:
    markup = (text("b", f"{paragraph.lead} ") if paragraph.lead else "") + text(
        "span", paragraph.text
    )
    if paragraph.tone in (Tone.APPROVAL, Tone.CAUTION):
        return grid([tag("td", markup, paragraph.tone.name.lower())])
    return tag("p", markup, {Tone.STRONG: "heading", Tone.SMALL: "small"}.get(paragraph.tone, ""))


def _measures(measures: Measures) -> str:
    """The tables under the headings stand side by side."""
    cells = ""
    for title, lines in measures.by_heading.items():
        head = text("th", title, colspan=2 + len(measures.columns), align="left")
        cells += tag("td", grid([head, *map(_measure_row, lines)]), "block")
    return grid([cells])


def _measure_row(line: MeasureLine) -> str:
    measure = line.measure
    name = text("span", measure.label) + text(
        "span", line.reference and f" ({line.reference})", "small"
    )
    if line.remark:
        name += "*"
    values = [
        ABSENT if value is None else text("b", measure.format(value)) for value in line.values
    ]
    ranges = " ".join(format_range(measure, ends) for ends in line.ranges)
    unit = text("span", f"{measure.unit} ", "muted") + text("span", ranges, "small")
    sides = ((name, "left"), *((value, "right") for value in values), (unit, "left"))
    return "".join(tag("td", tag("nobr", cell), "line", align=side) for cell, side in sides)


def _table(block: TableBlock) -> str:
    """A wide table of numbers is set in parts, each led by its first column."""
    places = range(1, len(block.table.columns))
    parts = 1 if block.numbers_from else -(-len(places) // (_MOST_COLUMNS - 1)) or 1
    size = -(-len(places) // parts) or 1
    return "".join(
        _table_part(block, [0, *places[i : i + size]]) for i in range(0, len(places), size)
    )


def _table_part(block: TableBlock, places: Sequence[int]) -> str:
    columns, rows = block.table.columns, block.table.rows
    sides = {}
    for place in places:
        is_words = any(isinstance(row[place], str) and row[place] != ABSENT for row in rows)
        sides[place] = (
            "left" if is_words and place < (block.numbers_from or len(columns)) else "right"
        )
    head = "".join(
        text("th", columns[i].heading, align=sides[i], style="font-size: 10px") for i in places
    )
    return grid(
        [
            head,
            *("".join(_cell(columns[i].format(row[i]), sides[i]) for i in places) for row in rows),
        ]
    )


def _cell(words: str, side: str) -> str:
    first, _, under = words.partition("\n")
    # A range stays on one line, and words may wrap.
    style = "white-space: nowrap" if side == "right" else ""
    small = text("span", f"\n{under}", "small", style=style) if under else ""
    return tag("td", text("span", first) + small, "line", align=side)
