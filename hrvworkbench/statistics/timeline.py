"""The order in time of sessions, whether they are called by dates, lengths of time or words."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hrvworkbench.formats.moments import month_named, possible_dates
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.ordering import natural_order

_DAYS_PER = {
    r"min\w*": 1 / 1440,
    r"h|hrs?|hours?|std|stunden?|heures?|horas?": 1 / 24,
    r"d|j|days?|tage?|jours?|d[ií]as?|giorn[oi]|dag(en)?": 1,
    r"w|wks?|weeks?|wochen?|semaines?|semanas?|settiman[ae]|weken": 7,
    r"m|mos?|mths?|months?|monate?|mois|mes(es|[ei])?|maand(en)?": 30.44,
    r"y|yrs?|years?|jahre?|ans?|a[ñn]os?|ann[oi]|jaar": 365.25,
}
_COUNT_WORDS = "one two three four five six seven eight nine ten eleven twelve"
_SEQUENCES = [
    words.split()
    for words in (
        "first second third fourth fifth sixth seventh eighth ninth tenth last",
        "i ii iii iv v vi vii viii ix x xi xii",
        "morning noon midday afternoon evening night",
        "am pm",
        "test retest",
        _COUNT_WORDS,
    )
]
_BEFORE = "pre|before|baseline|base|bl|vor|vorher|prä|avant|antes|start|initial"
_AFTER = "post|after|nach|nachher|après|después|end|final"
# In order. A reference condition counts as the earlier one.
_STAGES = [
    re.compile(rf"(?<![^\W\d_])({words})(test|training|exercise|op)?(?![^\W\d_])")
    for words in (
        "screening",
        f"{_BEFORE}|rest|resting|control|placebo|sham|supine",
        "mid|during|interim",
        f"{_AFTER}|recovery",
        "follow.?up|fu|retention",
    )
]
_MIDDLE, _FAR_DAYS = 2, 1e6


@dataclass(frozen=True)
class Timeline:
    order: tuple[str, ...]  # Empty where the dates can be read in two ways.
    is_known: bool = True
    is_dated: bool = False
    note: Notice | None = None


def timeline_of(labels: Iterable[str]) -> Timeline:
    names = sorted(set(labels), key=natural_order)
    if len(names) < 2:
        return Timeline(tuple(names))
    if dated := _by_date(names):
        return dated
    texts = [name.casefold().strip() for name in names]
    for place_all in (_days_elapsed, _in_a_sequence, _by_stage):
        if places := place_all(texts):
            return Timeline(_sorted_by(names, places))
    order = tuple(sorted(names, key=lambda name: _stage(name.casefold())))
    note = Code.ORDER_ASSUMED.notice(
        f"The names do not show the order of the sessions; it was taken as {', '.join(order)}."
    )
    return Timeline(order, is_known=False, note=note)


def _sorted_by(names: list[str], places: Sequence[float]) -> tuple[str, ...]:
    return tuple(sorted(names, key=dict(zip(names, places, strict=True)).__getitem__))


def _by_date(names: list[str]) -> Timeline | None:
    """One spelling holds for all, so a single 28/03 settles every 04/05."""
    possible = [possible_dates(name) for name in names]
    undated = [name for name, found in zip(names, possible, strict=True) if not found]
    if len(names) - len(undated) < 2 or any(_stage(n.casefold()) == _MIDDLE for n in undated):
        return None
    orders = {}
    for spelling in ("dmy", "mdy", "ymd"):
        if all(spelling in found for found in possible if found):
            places = [
                found[spelling] if found else _FAR_DAYS * (_stage(name.casefold()) - _MIDDLE)
                for name, found in zip(names, possible, strict=True)
            ]
            orders[spelling] = _sorted_by(names, places)
    if len(set(orders.values())) == 1:
        return Timeline(next(iter(orders.values())), is_dated=True)
    if "dmy" in orders and not any("/" in name or "-" in name for name in names):
        note = Code.ORDER_ASSUMED.notice(f"Dates such as {names[0]} were read with the day first.")
        return Timeline(orders["dmy"], is_dated=True, note=note)
    problem = "may have the day or the month first" if orders else "are spelt in different ways"
    note = Code.ORDER_ASSUMED.notice(
        f"The sessions' dates, such as {names[0]}, {problem}, so they were not put in order. "
        "Write them as 2024-03-28."
    )
    return Timeline((), is_known=False, is_dated=True, note=note)


def _days_elapsed(texts: list[str]) -> list[float] | None:
    days = [_days_in(text) for text in texts]
    timed = [text for text, found in zip(texts, days, strict=True) if found is not None]
    if not timed:
        return None
    # Beside "24 h post", a bare "post" is the moment from which that counts.
    counts_from_the_end = any(_stage(text) > _MIDDLE for text in timed)
    anchors = {0: -_FAR_DAYS, 1: -1e-6, 3: 1e-6 if counts_from_the_end else _FAR_DAYS}
    anchors[4] = 2 * _FAR_DAYS
    places = [anchors.get(_stage(t)) if d is None else d for t, d in zip(texts, days, strict=True)]
    known = [place for place in places if place is not None]
    return known if len(set(known)) == len(texts) else None


def _days_in(text: str) -> float | None:
    for count, word in enumerate(_COUNT_WORDS.split(), 1):
        text = re.sub(rf"\b{word}\b", str(count), text)
    numbers, words = re.findall(r"\d+(?:[.,]\d+)?", text), re.findall(r"[^\W\d_]+", text)
    units = [n for word in words for unit, n in _DAYS_PER.items() if re.fullmatch(unit, word)]
    if not numbers or len(numbers) != len(units):
        return None
    days = sum(float(n.replace(",", ".")) * unit for n, unit in zip(numbers, units, strict=True))
    is_before = re.search(rf"(^|\s)[-−]\d|\b({_BEFORE})\b", text)
    return -days if is_before else days


def _in_a_sequence(texts: list[str]) -> list[float] | None:
    """By the one word or number in which the names differ."""
    tokens = [re.findall(r"(?:(?<!\w)-)?\d+(?:\.\d+)?|[^\W\d_]+", text) for text in texts]
    shared = set(tokens[0]).intersection(*tokens)
    own = [[token for token in found if token not in shared] for found in tokens]
    if any(len(found) != 1 for found in own):
        return None
    words = [found[0] for found in own]
    if all(word[-1].isdigit() for word in words):
        return [float(word) for word in words]
    for sequence in _SEQUENCES:
        if set(words) <= set(sequence):
            return [sequence.index(word) for word in words]
    months = [month_named(word) for word in words]
    # Without a year, November and February may be either way round.
    return list(map(float, months)) if all(months) and max(months) - min(months) < 6 else None


def _by_stage(texts: list[str]) -> list[float] | None:
    """Names of one stage must differ in their numbers only, as "post 1" and "post 2" do."""
    stems = {re.sub(r"[\W\d_]", "", text): _stage(text) for text in texts}
    if len(set(stems.values())) < len(stems):
        return None
    return [_stage(text) for text in texts]


def _stage(text: str) -> int:
    return next((n for n, words in list(enumerate(_STAGES))[::-1] if words.search(text)), _MIDDLE)
