"""Formats that are recognised only to be named, so that none is taken for another."""

import re

from hrvworkbench.formats.source import Source
from hrvworkbench.model.errors import InputError

_AS_EDF = "export it as EDF or text"
# A pattern for the first bytes, what the file is, and what to do.
_SIGNATURES = (
    (rb"%PDF", "a PDF, which holds only a picture of the recording", ""),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*", "a picture, not a recording", ""),
    (rb".{16}SCPECG", "an SCP-ECG file", "export it as DICOM, HL7 aECG or EDF"),
    (rb"@\x20MFR ", "an MFER file", _AS_EDF),
    (rb"GDF \d", "a GDF file", _AS_EDF),
    (rb"TDSm", "a LabVIEW TDMS file", _AS_EDF),
    (rb"..\(C\) CED 87|S64", "a Spike2 file", _AS_EDF),
    (rb"\0\0\0\x64\0\0\0\x1f", "a FIF file", _AS_EDF),
    (rb"POLY SAMPLE FILE", "a TMSi Poly5 file", _AS_EDF),
    (rb"ABF[ 2]", "an Axon file", _AS_EDF),
    (rb"SQLite format 3", "a database", "export its table as CSV"),
    (rb"PAR1", "a Parquet table", "save it as CSV"),
    (rb"\x93NUMPY", "a NumPy array", "save it as text"),
    (rb"\$FL[23]", "an SPSS table", "save it as CSV"),
    (rb"7z\xbc\xaf|Rar!|BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd", "an archive", "unpack it first"),
    (rb"ID3|fLaC|OggS|.{4}ftyp", "a sound or video file", "save it as WAV"),
    (rb".{30}\0\x03..\0[\x02\x03]\0", "a Shimmer log", "export it from Consensys as CSV"),
)
_XML_ROOTS = {
    "restingecgdata": "a Philips ECG",
    "RestingECG": "a GE MUSE ECG",
    "CardiologyXML": "a GE CardioSoft ECG",
    "HealthData": "Apple Health's whole export",
}
_SUFFIXES = {".adicht": "a LabChart document", ".scp": "an SCP-ECG file", ".cnt": "a CNT file"}


def refuse_if_known(source: Source) -> None:
    for pattern, kind, remedy in _SIGNATURES:
        if (source.encoding is None or not remedy) and re.match(pattern, source.head, re.DOTALL):
            raise _refusal(source, kind, remedy)
    for root, kind in _XML_ROOTS.items():
        if source.text_head.lstrip().startswith("<") and f"<{root}" in source.text_head:
            raise _refusal(source, kind, "export the ECG as DICOM, HL7 aECG or CSV")
    if source.encoding is not None:
        return
    if int.from_bytes(source.head[2:6], "little") == source.size and source.head[8:10] == b"\0\0":
        raise _refusal(source, *_SIGNATURES[2][1:])
    if kind := _SUFFIXES.get(source.path.suffix.lower(), ""):
        raise _refusal(source, kind, "export it as text, MATLAB or EDF")


def _refusal(source: Source, kind: str, remedy: str) -> InputError:
    rest = f", which this program does not read; {remedy}" if remedy else ""
    return InputError(f"{source.name} is {kind}{rest}.")
