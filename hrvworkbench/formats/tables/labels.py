"""Columns that say what kind each beat is, or that the device did not trust it."""

import re
from collections import Counter
from unicodedata import normalize

import numpy as np

from hrvworkbench.formats.physionet.annotations import BEAT_SYMBOLS
from hrvworkbench.formats.tables.grid import Grid
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import Label
from hrvworkbench.model.notices import Code, Notice

NOT_A_BEAT = -1
_SYMBOLS = {symbol: int(label) for label, symbols in BEAT_SYMBOLS.items() for symbol in symbols}
_SYMBOLS |= dict.fromkeys('+~|"x[]!', NOT_A_BEAT) | {"X": Label.ARTEFACT, "Z": Label.ARTEFACT}
_WORDS = {
    Label.NORMAL: "sinus sr nsr norm nn",
    Label.VENTRICULAR: "pvc veb ves vpb vpc ve vent",
    Label.SUPRAVENTRICULAR: "sves pac sveb sve svpb apc apb atrial",
    Label.ARTEFACT: "artifact noise art",
    Label.INSERTED: "",
}
_LABELS = {
    word: int(label) for label, words in _WORDS.items() for word in (label.word, *words.split())
}
_KNOWN_SHARE, _USUAL_SHARE = 0.9, 0.6
# Headings under which a true value rejects its row, and those under which a false one does.
_REJECTS = re.compile(
    r"(is.?)?(blocker(.?bit)?|offline|art[ei]fact|invalid|rejected|excluded?|bad)"
)
_APPROVES = re.compile(r"(is.?)?(valid|good|(skin.?)?contact(.?status)?)")
_TRUTH = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}
# Words that speak for themselves, under any heading.
_SOUND, _UNSOUND = {"good", "ok", "valid", "accepted"}, {"bad", "poor", "invalid", "rejected"}
_OWN_STATUSES = {"good", "corrected"}


def labels_in(grid: Grid) -> tuple[Ints | None, list[Notice]]:
    """A `Label` or NOT_A_BEAT for each row if some column holds labels, and any warnings."""
    unused = []
    for name, texts in grid.texts.items():
        counts, is_named = Counter(text.strip() for text in texts), role_of(name) is Role.LABEL
        is_own = name.casefold() == "status" and counts.keys() <= _OWN_STATUSES
        if is_own or _is_flag(name):
            continue
        if codes := _codes(counts, is_named):
            labels = np.array([codes.get(text.strip(), Label.ARTEFACT) for text in texts], np.int8)
            unknown = [word for word in counts if word and word not in codes]
            warning = Code.LABELS_NOT_UNDERSTOOD.notice(
                f"Beats labelled {_some(unknown)} in column {name} count as artefacts."
            )
            return labels, [warning] * bool(unknown)
        is_named = is_named or "quality" in name.casefold()
        if is_named and len(counts) > 1 and not judges_rows(name, texts):
            unused.append((name, list(counts)))
    for column in grid.with_role(Role.LABEL):
        # The flags of .rea files run 0 to 3, in the order of `Label`.
        if "rr" in column.name.casefold() and np.median(column.sample) == 0:
            flags = np.nan_to_num(column.values, nan=Label.ARTEFACT)
            return np.where(np.isin(flags, (0, 1, 2)), flags, Label.ARTEFACT).astype(np.int8), []
        if not _is_flag(column.name) and len(values := np.unique(column.sample)) > 1:
            unused.append((column.name, [f"{value:g}" for value in values]))
    return None, [
        Code.LABELS_NOT_UNDERSTOOD.notice(
            f"The labels in column {name} ({_some(words)}) were not understood, and were not used."
        )
        for name, words in unused[:1]
    ]


def _codes(counts: Counter[str], is_named: bool) -> dict[str, int]:
    """Empty unless the words are labels. Beside known abnormal ones, the usual word is normal."""
    found = ((word, _SYMBOLS.get(word, _LABELS.get(word.casefold()))) for word in counts)
    codes = {word: code for word, code in found if code is not None}
    (usual, usual_count), total = counts.most_common(1)[0], counts.total()
    if codes and Label.NORMAL not in codes.values() and usual_count > _USUAL_SHARE * total:
        codes.setdefault(usual, Label.NORMAL)
    known_share = sum(counts[word] for word in codes) / total
    is_enough = known_share >= (0.5 if is_named else _KNOWN_SHARE)
    return codes if Label.NORMAL in codes.values() and is_enough else {}


def _some(words: list[str]) -> str:
    return ", ".join(f"“{word[:20]}”" for word in words[:4]) + ", …" * (len(words) > 4)


def _is_flag(name: str) -> bool:
    return bool(_REJECTS.fullmatch(name.casefold()) or _APPROVES.fullmatch(name.casefold()))


def judges_rows(name: str, texts: list[str]) -> bool:
    """Whether a column of words says which rows are sound."""
    words = set(map(_plain, set(texts))) - {""}
    return _is_flag(name) or bool(words & _UNSOUND and (words & _SOUND or words <= _UNSOUND))


def _plain(text: str) -> str:
    return normalize("NFKC", text).strip().rstrip(".").casefold()


def rejected_rows(grid: Grid) -> tuple[Bools, list[str]]:
    """The rows that the device marks as worthless, as Polar does by `blocker` and `offline`."""
    flags = [(c.name, _rejects(c.name, c.values)) for c in grid.columns if _is_flag(c.name)]
    for name, texts in grid.texts.items():
        if judges_rows(name, texts):
            words = list(map(_plain, texts))
            truths = np.array([_TRUTH.get(word, np.nan) for word in words])
            flags.append((name, _rejects(name, truths) | np.isin(words, list(_UNSOUND))))
    rejected, notes = np.zeros(grid.length, bool), []
    for name, marked in flags:
        # A sensor that cannot sense contact never reports any.
        if marked.any() and not marked.all():
            rejected |= marked
            notes.append(f"{marked.sum():,} rows are gaps by column {name}")
    return rejected, notes


def _rejects(name: str, truths: Floats) -> Bools:
    return truths == (1 if _REJECTS.fullmatch(name.casefold()) else 0)
