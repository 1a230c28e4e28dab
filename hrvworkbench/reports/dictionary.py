"""The dictionary of measures that goes with a report."""

from collections.abc import Iterable

from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.table import Column, Table

_COLUMNS = (
    Column("key", "Key"),
    Column("section", "Section"),
    Column("label", "Measure"),
    Column("unit", "Unit"),
    Column("definition", "Definition"),
    Column("needs", "Least data"),
)
_OTHER_MEANINGS = {
    "period": "Whole recording or Selection is a file's whole stretch; the others are parts.",
    "session_number": "The number in the session's name, or else its rank among the sessions.",
    "status": "The verdict, with good written as ok; or failed, if the file could not be measured.",
    "verdict": "How far the row can be believed: good, check or unusable.",
    "notice_codes": "The codes of the problem and the warnings, for sorting and for scripts.",
    "problem": "Why the row failed, or why it is not good and what to do next.",
}


def dictionary_table(keys: Iterable[str], others: Iterable[Column] = ()) -> Table:
    """The measures of these keys, and then those of the other columns that are not measures."""
    wanted = set(keys)
    rows = [
        (key, item.section, item.label, item.unit, item.definition, item.needs)
        for key, item in MEASURES.items()
        if key in wanted
    ]
    rows += [
        (key, "Other columns", item.label, item.unit, _OTHER_MEANINGS.get(key, ""), "")
        for key, item in {column.key: column for column in others}.items()
        if key not in MEASURES
    ]
    return Table("dictionary", "Dictionary", _COLUMNS, rows)
