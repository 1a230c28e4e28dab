"""The one way in: recognise a file by its content, and hand it to its reader."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from hrvworkbench.formats import archive
from hrvworkbench.formats.devices import (
    acq_text,
    aecg,
    apple_watch,
    bids,
    biopac,
    brainvision,
    cell_ecg,
    dicom,
    edf,
    edf_header,
    empatica,
    fit,
    hdf5,
    ishne,
    kubios,
    labchart,
    lettered,
    mat_file,
    matlab,
    opensignals,
    polar,
    sdf,
    suunto_json,
    suunto_xml,
    tcx,
    unisens,
    wav,
    xdf,
)
from hrvworkbench.formats.folders import recordings_in
from hrvworkbench.formats.limits import check_duration, check_rate
from hrvworkbench.formats.parts import as_part, chosen_part, within_part
from hrvworkbench.formats.physionet import record
from hrvworkbench.formats.question import UNITS, AmbiguousInput, ask_part
from hrvworkbench.formats.source import Source, explaining_errors
from hrvworkbench.formats.source_states import state_of
from hrvworkbench.formats.tables.cells import cells_of
from hrvworkbench.formats.tables.reader import ResultsTable, read_table
from hrvworkbench.formats.tables.workbook import Cell, is_workbook, read_sheets, workbook_kind
from hrvworkbench.formats.unread import refuse_if_known
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

__all__ = ["FILE_PATTERNS", "read_cells", "read_file", "recordings_in"]

_EXTENSIONS = (
    "txt", "csv", "tsv", "ibi", "rr", "rri", "rea", "xlsx", "hrm", "fit", "sml", "xml", "json",
    "sdf", "edf", "bdf", "rec", "hea", "dat", "atr", "qrs", "ecg", "ann", "acq", "mat", "hrv",
    "zip", "gz", "xls", "ods", "tcx", "gpx", "vhdr", "xdf", "dcm", "wav", "h5", "hdf5",
)  # fmt: skip
# Both cases, since some Open dialogs tell them apart.
FILE_PATTERNS = tuple(
    f"*.{case(ending)}" for case in (str.lower, str.upper) for ending in _EXTENSIONS
)

# Each test is tried in turn. Those with a signature come first, and plain tables last.
_READERS: tuple[
    tuple[Callable[[Source], bool], Callable[[Source, ReadOptions], Recording]], ...
] = (
    (ishne.is_ishne, ishne.read_ishne),
    (fit.is_fit, fit.read_fit),
    (edf_header.is_edf, edf.read_edf),
    (record.is_record, record.read_record),
    (wav.is_wav, wav.read_wav),
    (xdf.is_xdf, xdf.read_xdf),
    (dicom.is_dicom, dicom.read_dicom),
    (brainvision.is_brainvision, brainvision.read_brainvision),
    (bids.is_bids, bids.read_bids),
    (unisens.is_unisens, unisens.read_unisens),
    (opensignals.is_opensignals_hdf5, opensignals.read_opensignals_hdf5),
    (mat_file.is_mat, matlab.read_mat),
    (hdf5.is_hdf5, matlab.read_mat),
    (tcx.is_tcx, tcx.read_tcx),
    (aecg.is_aecg, aecg.read_aecg),
    (kubios.is_kubios_report, kubios.read_kubios_report),
    (acq_text.is_acq_text, acq_text.read_acq_text),
    (empatica.is_empatica, empatica.read_empatica),
    (polar.is_hrm, polar.read_hrm),
    (sdf.is_sdf, sdf.read_sdf),
    (suunto_xml.is_suunto_xml, suunto_xml.read_suunto_xml),
    (suunto_json.is_json, suunto_json.read_json),
    (opensignals.is_opensignals, opensignals.read_opensignals),
    (labchart.is_labchart, labchart.read_labchart),
    (lettered.is_lettered, lettered.read_lettered),
    (apple_watch.is_watch_ecg, apple_watch.read_watch_ecg),
    (cell_ecg.is_cell_ecg, cell_ecg.read_cell_ecg),
    (biopac.is_acq, biopac.read_acq),
)
_DEEPEST_NESTING = 2
_RECORDING_ROWS = 20  # A shorter sheet is taken for notes.
_DEFAULTS = ReadOptions()


def read_file(
    path: Path, options: ReadOptions = _DEFAULTS, progress: Progress = no_progress
) -> Recording:
    """Raises InputError, or its kind AmbiguousInput where fuller options would settle it."""
    usable = _checked(options)
    with explaining_errors(path):
        # Samples are fetched later, when the working folder may have changed.
        source = _source(path.absolute(), progress)
        recording = _read(source, usable, 0)
        sources = recording.sources or (source.path,)
        states = tuple(source.state if item == source.path else state_of(item) for item in sources)
    check_duration(recording.span.end_s, path.name)
    if recording.ecg and recording.beats:
        check_duration(recording.beats.times_s[-1], path.name)
    progress(1.0)
    if options.channel and options.part is None and recording.reading.part == options.channel:
        options = replace(options, channel=None, part=options.channel)  # The channel is free again.
    return replace(
        recording,
        name=sources[0].name,
        sources=sources,
        source_states=states,
        options=options,
    )


def read_cells(path: Path) -> list[list[Cell]]:
    """Any text table or workbook: its header, then its rows. None is an empty or missing value."""
    with explaining_errors(path):
        return cells_of(_source(path, no_progress))


def _checked(options: ReadOptions) -> ReadOptions:
    if options.rate_hz is not None:
        check_rate(options.rate_hz, "A recording")
    if options.unit is None:
        return options
    spelling = options.unit.casefold().replace("μ", "u")
    unit = next((unit for unit in UNITS if unit.casefold() == spelling), None)
    if unit is None:
        raise InputError(f"There is no unit {options.unit}; use one of {', '.join(UNITS)}.")
    return replace(options, unit=unit)


def _source(path: Path, progress: Progress) -> Source:
    source = Source(path, progress)
    if path.is_dir():
        raise InputError(f"{path.name} is a folder, not a file.")
    if not path.stat().st_size or not path.is_file() or not source.size:
        raise InputError(f"{path.name} is empty.")
    return source


def _read(source: Source, options: ReadOptions, depth: int) -> Recording:
    for recognises, read in _READERS:
        if recognises(source):
            return read(source, options)
    if archive.is_zip(source) or archive.is_gzip(source) or is_workbook(source):
        if depth >= _DEEPEST_NESTING:
            raise InputError(f"{source.name} is packed too many times over; unpack it first.")
        return replace(_read_packed(source, options, depth + 1), sources=())
    refuse_if_known(source)
    if record.is_annotation_file(source):
        return record.read_annotation_file(source, options)
    if source.path.suffix.lower() == ".dat" and source.encoding is None:
        raise InputError(f"{source.name} cannot be read without its header file (.hea) beside it.")
    if source.encoding is None or source.text_head.lstrip().startswith("<"):
        raise InputError(f"{source.name} is not in a format that this program reads.")
    return read_table(source, options)


def _read_packed(source: Source, options: ReadOptions, depth: int) -> Recording:
    if archive.is_gzip(source):
        return _read(archive.gunzipped(source), options, depth)
    if is_workbook(source):
        return _read_workbook(source, options, depth)
    names = archive.member_names(source)
    names = [name for name in names if PurePosixPath(name).suffix[1:].lower() in _EXTENSIONS]
    if any(name.lower().endswith((".hea", ".vhdr", "unisens.xml")) for name in names):
        raise InputError(f"{source.name} holds recordings of several files each; unpack it first.")
    if not names or "[Content_Types].xml" in names:
        raise InputError(f"{source.name} holds no recording.")
    name, inner = chosen_part(names, options, source.name, "files")
    if name is None and len(names) > 1:
        raise ask_part(f"{source.name} holds several files", "File", names)
    with within_part(name := name or names[0]):
        recording = _read(archive.unzipped(source, name), inner, depth)
    return as_part(recording, name, f"file {PurePosixPath(name).name}" * (len(names) > 1))


def _read_workbook(source: Source, options: ReadOptions, depth: int) -> Recording:
    """The sheet that the options name, else the first that holds a recording."""
    sheets = read_sheets(replace(source, progress=part_of(source.progress, 0, 0.9)))
    titles = [sheet.title for sheet in sheets]
    title, options = chosen_part(titles, options, source.name, "sheets")
    sheets = [sheet for sheet in sheets if title in (None, sheet.title)]
    refusals = []
    for sheet in sheets:
        try:
            with within_part(sheet.title):
                recording = _read(Source(source.path, no_progress, sheet.as_text()), options, depth)
        except (AmbiguousInput, ResultsTable):
            raise
        except InputError as error:
            refusals.append(error)
            continue
        notices = recording.notices
        if any(len(other.rows) >= _RECORDING_ROWS for other in sheets[sheets.index(sheet) + 1 :]):
            notices += (
                Code.PART_NOT_READ.notice(
                    f"The workbook has further sheets; only “{sheet.title}” was read."
                ),
            )
        return replace(
            as_part(recording, sheet.title, f"sheet {sheet.title}"),
            format=("Workbook" if workbook_kind(source) == "ods" else "Excel workbook")
            if recording.format == "Table"
            else recording.format,
            notices=notices,
            others=(
                *recording.others,
                *((name, ReadOptions(part=name)) for name in titles if name != sheet.title),
            ),
        )
    raise refusals[0]
