"""The arguments of every command. Imports nothing heavy, so that the window starts at once."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.version import PROGRAM, VERSION

COMMANDS = {
    "analyze": "Measure one recording",
    "batch": "Measure every recording in a folder",
    "compare": "Compare conditions in a table",
    "agree": "Judge the agreement of devices or days in a table",
    "regress": "Fit a line through two columns of a table",
    "intervals": "Save a recording's interval series",
    "settings": "List the settings, or save them to a file",
    "presets": "List the presets",
    "measures": "List the measures",
}
SERIES = {
    "processed": "corrected and detrended, with times",
    "loaded": "as read, with times",
    "intervals": "as read, one a line",
    "resampled": "on an even grid",
    "beats": "edited beats with their labels",
    "annotations": "the same as WFDB annotations",
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:].rstrip('.')}; see {self.prog} --help.")


def parse(arguments: list[str]) -> Namespace:
    """`command` is None for the window. Raises InputError for bad usage."""
    word = arguments[0] if arguments else ""
    command = "analyze" if word == "analyse" else word
    if command in COMMANDS:
        parser = _Parser(f"hrvworkbench {command}", description=f"{COMMANDS[command]}.")
        _ARGUMENTS[command](parser)
        return parser.parse_args(arguments[1:], Namespace(command=command))
    if word.isalpha() and not Path(word).exists():
        for close in get_close_matches(word, COMMANDS, n=1):
            raise InputError(f"There is no command {word}; did you mean {close}?")
    return _window_parser().parse_args(arguments, Namespace(command=None))


def _window_parser() -> ArgumentParser:
    commands = "\n".join(f"  {name:<11} {text}" for name, text in COMMANDS.items())
    parser = _Parser(
        "hrvworkbench",
        usage="hrvworkbench [FILE | --demo]\n       hrvworkbench COMMAND ...",
        description="Heart rate variability. Without a command, the window opens.",
        epilog=f"commands (each has its own --help):\n{commands}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    either = parser.add_mutually_exclusive_group()
    either.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a recording to open")
    either.add_argument("--demo", action="store_true", help="open a simulated example")
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {VERSION}")
    return parser


def _analyze(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an ECG, RR or heart rate file")
    _json(parser)
    _output(parser, "REPORT", "save a report: .xlsx, .csv, .json or .pdf")
    _only(parser)
    subject = parser.add_argument_group("subject")
    subject.add_argument("--code", help="heads the report, and finds earlier saved recordings")
    subject.add_argument("--age", type=float, metavar="YEARS", help="for norms and limits")
    subject.add_argument("--sex", choices=("female", "male"))
    subject.add_argument("--posture", choices=("supine", "sitting", "standing", "active"))
    subject.add_argument(
        "--earlier",
        type=Path,
        nargs="+",
        default=[],
        metavar="FILE",
        help="recordings to compare with",
    )
    _protocol(parser)
    parser.add_argument("--events", type=Path, metavar="TABLE", help="a period for each event")
    _reading(parser)
    _settings(parser)


def _batch(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder of recordings")
    _output(parser, "RESULTS", "the table to write: .xlsx or .csv", required=True)
    parser.add_argument("--recursive", action="store_true", help="include subfolders")
    parser.add_argument("--jobs", type=_count, metavar="N", help="files at a time (one a core)")
    parser.add_argument("--fresh", action="store_true", help="redo files that are already done")
    _protocol(parser)
    _only(parser)
    study = parser.add_argument_group("subject, group, condition and session")
    study.add_argument(
        "--names",
        metavar="PATTERN",
        help="take them from file and folder names, as {condition}/{subject}_{session}",
    )
    study.add_argument("--labels", type=Path, metavar="TABLE", help="or from a table of files")
    _reading(parser)
    _settings(parser)


def _compare(parser: ArgumentParser) -> None:
    _table(parser)
    parser.add_argument("--by", required=True, metavar="COLUMN", help="the column of conditions")
    parser.add_argument("--group", metavar="COLUMN", help="compare these groups' changes over --by")
    _conditions(parser)


def _agree(parser: ArgumentParser) -> None:
    _table(parser)
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument("--by", metavar="COLUMN", help="the column of devices or days")
    either.add_argument("--columns", type=_names, metavar="COLUMN,...", help="or a column for each")
    _conditions(parser)


def _conditions(parser: ArgumentParser) -> None:
    parser.add_argument("--subject", metavar="COLUMN", help="pair the rows by this column")
    parser.add_argument(
        "--measures", type=_names, metavar="COLUMN,...", help="what to compare (every measure)"
    )
    parser.add_argument(
        "--conditions",
        type=_names,
        metavar="NAME,...",
        help="which conditions, the earliest first",
    )


def _regress(parser: ArgumentParser) -> None:
    _table(parser)
    parser.add_argument("--x", required=True, metavar="COLUMN", help="the predictor")
    parser.add_argument("--y", required=True, metavar="COLUMN", help="the outcome")
    parser.add_argument(
        "--each", type=_names, metavar="COLUMN,...", help="a line for each value, as subject,cycle"
    )
    parser.add_argument("--subject", metavar="COLUMN", help="one point for each subject")
    for axis in "xy":
        parser.add_argument(
            f"--{axis}-where",
            action="append",
            default=[],
            metavar="COLUMN=VALUE",
            help=f"take {axis} from these rows of each subject or file",
        )


def _intervals(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an ECG or RR file")
    _output(parser, "SERIES", "the file to write", required=True)
    parser.add_argument(
        "--series",
        choices=SERIES,
        default="processed",
        help="; ".join(f"{name}: {text}" for name, text in SERIES.items()),
    )
    _reading(parser)
    _settings(parser)


def _list_settings(parser: ArgumentParser) -> None:
    _json(parser)
    _output(parser, "FILE.toml", "save the settings for use with --settings")
    _settings(parser)


def _list_measures(parser: ArgumentParser) -> None:
    _json(parser)
    _only(parser)


def _table(parser: ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a CSV or Excel table")
    _json(parser)
    _output(parser, "REPORT", "save the statistics: .xlsx, .csv or .json")
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="use only these rows, as period=Rest; may be repeated",
    )
    parser.add_argument("--good-only", action="store_true", help="only rows whose verdict is good")
    parser.add_argument(
        "--log",
        type=_names,
        nargs="?",
        const=[],
        metavar="COLUMN,...",
        help="test the logarithms of these columns, or of the skewed ones",
    )


def _protocol(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--protocol",
        metavar="STEPS",
        help='periods, as "5 min supine, 3 min standing", or a saved protocol\'s name',
    )


def _json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")


def _output(parser: ArgumentParser, name: str, words: str, required: bool = False) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar=name, help=words, required=required)


def _only(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--only", type=_names, metavar="GROUP,...", help="groups of measures, as time,frequency"
    )


def _reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--channel", metavar="NAME", help="the signal or column to use")
    group.add_argument("--part", metavar="NAME", help="the file in a zip, the sheet or the person")
    group.add_argument("--rate", type=_rate_hz, metavar="HZ", help="the sampling rate")
    group.add_argument(
        "--unit", help="what the numbers are: ms, s, ticks, samples, bpm, mV, uV, V, ecg, pulse"
    )
    group.add_argument(
        "--no-review", action="store_true", help="ignore saved edits, periods and settings"
    )


def _settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("settings")
    group.add_argument("--preset", metavar="NAME", help="see: hrvworkbench presets")
    group.add_argument("--settings", type=Path, metavar="FILE", help="a .toml or HRVAS .mat file")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change one setting; may be repeated; see: hrvworkbench settings",
    )


def _names(text: str) -> list[str]:
    if names := [name.strip() for name in text.split(",") if name.strip()]:
        return names
    raise ArgumentTypeError("give at least one name")


def _count(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise ArgumentTypeError(f"give a whole number from 1 up, not {text}")


def _rate_hz(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"give a positive number of hertz, not {text}")


_ARGUMENTS = {
    "analyze": _analyze,
    "batch": _batch,
    "compare": _compare,
    "agree": _agree,
    "regress": _regress,
    "intervals": _intervals,
    "settings": _list_settings,
    "presets": _json,
    "measures": _list_measures,
}
