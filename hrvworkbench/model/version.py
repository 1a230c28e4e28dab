"""The program's name and version, and the fingerprint of its fitted weights."""

import hashlib
from functools import cache
from pathlib import Path

PROGRAM = "HRV Workbench"
INTENDED_USE = "For research and teaching; not a certified medical device."
# Raise it with any change to a result, and say in docs/versions.md which.
VERSION = "1.1.0"


@cache
def weights_fingerprint() -> str:
    """The start of the SHA-256 of the networks' files, in order of their names."""
    files = sorted((Path(__file__).parents[1] / "classify").glob("*.npz"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:8]


def full_version() -> str:
    """As reports name the program."""
    return f"{PROGRAM} {VERSION} (weights {weights_fingerprint()})"
