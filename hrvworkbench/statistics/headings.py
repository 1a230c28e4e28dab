"""The words by which tables and file names announce a label, such as the subject."""

FIELD_WORDS = {
    "subject": ("sub", "subj", "subject", "patient", "participant"),
    "condition": ("task", "cond", "condition"),
    "session": ("ses", "session", "visit", "day", "week"),
    "group": ("group", "arm", "cohort"),
}
HEADINGS = {
    "file": ("file", "filename", "file name", "recording", "record"),
    "subject": (*FIELD_WORDS["subject"], "id"),
    "condition": (*FIELD_WORDS["condition"], "treatment"),
    "session": (*FIELD_WORDS["session"], "timepoint", "time point"),
    "group": FIELD_WORDS["group"],
}


def field_named(heading: str) -> str:
    """The key of `HEADINGS` that a column's heading means, or ""."""
    words = heading.casefold().replace("_", " ").removesuffix(" id")
    return next((field for field, known in HEADINGS.items() if words in known), "")
