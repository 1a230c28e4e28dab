"""Which of Windows's code pages a text is in, by the words that each makes of its bytes."""

import re

# Each language's own letters. The first that fits best is taken.
_ALPHABETS = {
    "cp1252": ("äöüß", "àâæçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöéü", "æøåé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâ",),
}
CODE_PAGES = (*_ALPHABETS, "cp1251")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_CYRILLIC = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xc0-\xff]{3,}(?![A-Za-z\x80-\xff])")
_UNIT = re.compile(rb"(?i)\xb5[vs]|\b(m?s|c?m)[\xb2\xb3]|\xb0[cf]?")
# What western languages do not write, though each letter is theirs.
_MISPLACED = re.compile(r"^è\w|ì\w|ø[íáì]|øe[dsn]\b|è[aiouí]|[aeiou]è\w*[íá]|æ\b(?<!\b\wæ)")


def code_page_of(head: bytes) -> str:
    if _CYRILLIC.search(head):
        return "cp1251"
    words = set(_WORD.findall(_UNIT.sub(b" ", head)))

    def misfit(page: str) -> tuple[int, int]:
        """Words that are of no language of the page, then those outside its likeliest one."""
        texts = [word.decode(page, "replace").replace("İ", "i").lower() for word in words]
        texts = [text.strip("‘’“”„«»–—…·\xa0") for text in texts]
        fits = [
            [
                not (page == "cp1252" and _MISPLACED.search(text))
                and all(sign.isascii() or sign in f"{letters}’–" for sign in text)
                for text in texts
            ]
            for letters in _ALPHABETS[page]
        ]
        return sum(not any(row) for row in zip(*fits, strict=True)), -max(map(sum, fits))

    return min(_ALPHABETS, key=misfit)
