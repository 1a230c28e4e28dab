"""Subject, group, condition and session: from the names of files and folders, or from a table."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from hrvworkbench.model.errors import InputError
from hrvworkbench.statistics.dataset import column_named, load_table, text_of
from hrvworkbench.statistics.headings import FIELD_WORDS, field_named

_SEPARATORS = re.compile(r"([/_ -]+)")
_SESSION = re.compile(r"(session|sess?|visit|day|week|wk|month|run|trial|[vdwt])\d+", re.I)
DATE = re.compile(r"(19|20)\d\d[01]\d[0-3]\d")
_VISITS = {"pre", "post", "before", "after", "baseline", "mid", "followup"}
_DETAILS = {"time": "session", "date": "session", "gender": "sex", "position": "posture"}


class Labels(NamedTuple):
    subject: str = ""
    condition: str = ""
    session: str = ""
    group: str = ""
    age: str = ""
    sex: str = ""
    posture: str = ""


def labels_from_names(names: Sequence[str], pattern: str) -> dict[str, Labels]:
    """The labels of those names that fit a pattern such as {condition}/{subject}_*_{session}.

    The pattern is laid over the end of the name, less its suffix. * stands for anything.
    """
    expression, labels = _compiled(pattern), {}
    for name in names:
        if match := expression.search(_without_suffix(name)) or expression.search(name):
            labels[name] = Labels(**match.groupdict())
    return labels


def _compiled(pattern: str) -> re.Pattern[str]:
    parts = re.split(r"(\{[^{}]*\}|\*)", pattern.strip().replace("\\", "/"))
    fields = [part[1:-1].strip().lower() for part in parts[1::2] if part != "*"]
    if not fields or not set(fields) <= set(Labels._fields) or len(set(fields)) < len(fields):
        raise InputError(
            "A name pattern needs {subject}, {group}, {condition} or {session}, each at most "
            "once, as in {subject}_{condition}."
        )
    expression = ""
    for index, part in enumerate(parts):
        if index % 2 == 0:
            expression += re.escape(part)
        else:
            expression += "[^/]*?" if part == "*" else f"(?P<{fields.pop(0)}>[^/]+?)"
    return re.compile(f"(?:^|/){expression}$", re.IGNORECASE)


def guess_pattern(names: Sequence[str]) -> str:
    """A pattern for the commonest build of name, or "" if the names give nothing away."""
    builds: dict[tuple[str, ...], list[list[str]]] = {}
    for name in names:
        parts = _SEPARATORS.split(_without_suffix(name))
        builds.setdefault(tuple(parts[1::2]), []).append(parts[::2])
    separators, rows = max(builds.items(), key=lambda item: len(item[1]), default=((), []))
    if not separators or len(rows) <= max(len(names) / 2, 1):
        return ""
    places = list(zip(*rows, strict=True))
    roles = _roles(places)
    words = [f"{{{roles[n]}}}" if n in roles else "*" for n in range(len(places))]
    pattern = "".join(word + after for word, after in zip(words, [*separators, ""], strict=True))
    return pattern if len(roles) > 1 else ""


def _roles(places: list[tuple[str, ...]]) -> dict[int, str]:
    """Which place in a name is which label, judged from the words found there in all names."""
    roles: dict[int, str] = {}
    words = [{word.casefold() for word in place} for place in places]
    varied = [n for n, found in enumerate(words) if len(found) > 1]

    def give(role: str, candidates: list[int]) -> None:
        free = [n for n in candidates if n not in roles]
        if free and role not in roles.values():
            roles[free[0]] = role

    for role, announcements in FIELD_WORDS.items():  # As in sub-01_ses-2.
        give(role, [n for n in varied if n and words[n - 1] <= set(announcements)])
    numbered = [n for n in varied if all(re.search(r"\d", word) for word in words[n])]
    timed = [
        n for n in numbered if all(_SESSION.fullmatch(w) or DATE.fullmatch(w) for w in words[n])
    ]
    give("session", timed)
    give("subject", numbered[:1])
    give("subject", sorted(varied, key=lambda n: -len(words[n])))
    worded = [n for n in varied if n not in numbered]
    subject = next((n for n, role in roles.items() if role == "subject"), None)
    give("condition", [n for n in worded if words[n] <= _VISITS])
    if subject is not None and len(set(places[subject])) < len(places[subject]):
        pairs = {n: set(zip(places[subject], places[n], strict=True)) for n in worded}
        give("group", [n for n in worded if len(pairs[n]) == len(set(places[subject]))])
    give("condition", worded)
    give("group", worded)
    give("session", numbered)
    return roles


def labels_from_table(names: Sequence[str], path: Path) -> dict[str, Labels]:
    """From a table with a column `file`, which may leave out folders and suffixes."""
    table = load_table(path)
    keys: dict[str, str] = {}
    for column in table.columns:
        keys.setdefault(field_named(column.key), column.key)
    for column in table.columns:
        plain = re.sub(r"[ _]*([(\[].*|years)", "", column.key.casefold())
        keys.setdefault(_DETAILS.get(plain, plain), column.key)
    if "group" in keys:  # Scripts find it there, where it is the only thing that differs.
        keys.setdefault("condition", keys["group"])
    files = table.column(column_named(table, keys.get("file", "file")).key)
    if not keys.keys() & set(Labels._fields):
        raise InputError(f"{path.name} has no column named subject, condition or session.")
    columns = [table.column(keys[f]) if f in keys else [None] * len(files) for f in Labels._fields]
    given: dict[str, Labels] = {}
    for file, *cells in zip(files, *columns, strict=True):
        key, labels = text_of(file).replace("\\", "/").casefold(), Labels(*map(text_of, cells))
        if key and given.setdefault(key, labels) != labels:
            raise InputError(f"{path.name} lists {text_of(file)} twice, with different labels.")
    found = {name: match for name in names if (match := _look_up(name, given))}
    if not found:
        raise InputError(f"{path.name} names none of the files in this folder.")
    return found


def _look_up(name: str, given: Mapping[str, Labels]) -> Labels | None:
    path = PurePosixPath(name.casefold())
    forms = (str(path), _without_suffix(str(path)), path.name, path.stem)
    return next((given[form] for form in forms if form in given), None)


def _without_suffix(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)
