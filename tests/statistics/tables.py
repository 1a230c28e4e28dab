"""Tables that are small enough to write out."""

from hrvworkbench.model.table import Column, Table


def table_of(keys, rows):
    keys = keys.split() if isinstance(keys, str) else keys
    return Table("table", "Table", tuple(Column(key, key) for key in keys), rows)


def notes_of(result):
    return " ".join(map(str, result.notes))
