"""The compare and regress commands."""

from argparse import Namespace

from hrvworkbench.cli.printing import print_table
from hrvworkbench.cli.targets import check_output
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.table import Table
from hrvworkbench.reports.recording import REPORT_SUFFIXES
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.reports.statistics_records import Analysis, as_json
from hrvworkbench.reports.study import write_statistics
from hrvworkbench.reports.text_files import json_text
from hrvworkbench.statistics import comparison, regression
from hrvworkbench.statistics.dataset import load_table


def compare(options: Namespace) -> int:
    check_output(options.output, REPORT_SUFFIXES, options.table)
    table = load_table(options.table)
    request = comparison.ComparisonRequest(
        options.by, options.subject, options.measures, options.conditions, _wanted(options.where)
    )
    result = comparison.compare(table, request)
    if not any(item.overall.test for item in result.measures):
        raise InputError(f"Nothing could be compared. {result.measures[0].overall.reason}")
    return _report(result, table, options)


def regress(options: Namespace) -> int:
    check_output(options.output, REPORT_SUFFIXES, options.table)
    table = load_table(options.table)
    request = regression.RegressionRequest(
        options.x,
        options.y,
        _wanted(options.where),
        options.each or (),
        options.subject,
        _wanted(options.x_where),
        _wanted(options.y_where),
    )
    result = regression.regress(table, request)
    if not any(fit.line for fit in result.fits):
        raise InputError(result.fits[0].reason)
    return _report(result, table, options)


def _wanted(conditions: list[str]) -> dict[str, str]:
    wanted: dict[str, str] = {}
    for condition in conditions:
        column, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"Rows are chosen by COLUMN=VALUE, not by {condition}.")
        if wanted.setdefault(column, value) != value:
            raise InputError(f"No row can have two values of {column}.")
    return wanted


def _report(analysis: Analysis, table: Table, options: Namespace) -> int:
    if options.output:
        write_statistics([analysis], table, options.table, options.output)
    if options.json:
        print(json_text(as_json(analysis)))
        return 0
    section = section_of(analysis)
    print(section.title, section.method, *section.notes, sep="\n")
    for part in section.tables:
        print()
        print_table(part)
    if options.output:
        print(f"\nSaved {options.output}.")
    return 0
