"""The compare, agree and regress commands."""

from argparse import Namespace
from dataclasses import replace

from hrvworkbench.cli.printing import print_table
from hrvworkbench.cli.targets import check_output
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Notice
from hrvworkbench.model.table import Table
from hrvworkbench.reports.recording import REPORT_SUFFIXES
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.reports.statistics_records import Analysis, as_json
from hrvworkbench.reports.study import write_statistics
from hrvworkbench.reports.text_files import json_text
from hrvworkbench.statistics import comparison, regression
from hrvworkbench.statistics.agreement import agreement, stacked
from hrvworkbench.statistics.dataset import by_verdict, load_table, rows_where
from hrvworkbench.statistics.design import ComparisonRequest
from hrvworkbench.statistics.trial import analyse_trial


def compare(options: Namespace) -> int:
    check_output(options.output, REPORT_SUFFIXES, options.table)
    table = load_table(options.table)
    request = _request(options, options.by, options.group)
    result = analyse_trial(table, request) if options.group else comparison.compare(table, request)
    if all(reasons := [result.measures[n].reason for n in range(len(result.measures))]):
        raise InputError(f"Nothing could be compared. {reasons[0]}")
    return _report(result, table, options)


def agree(options: Namespace) -> int:
    check_output(options.output, REPORT_SUFFIXES, options.table)
    table = load_table(options.table)
    if options.columns:
        notes: list[Notice] = []
        rows = by_verdict(rows_where(table, _wanted(options.where)), options.good_only, notes)
        logarithms = None if options.log is None else ["value"]
        request = ComparisonRequest("method", "subject", logarithms=logarithms)
        result = agreement(stacked(rows, options.columns), request)
        result = replace(result, notes=(*notes, *result.notes))
    else:
        result = agreement(table, _request(options, options.by, None))
    if not any(item.limits for item in result.measures):
        raise InputError(f"Nothing could be compared. {result.measures[0].reason}")
    return _report(result, table, options)


def _request(options: Namespace, by: str, group: str | None) -> ComparisonRequest:
    chosen = options.subject, options.measures, options.conditions, _wanted(options.where)
    return ComparisonRequest(by, *chosen, group, options.log, options.good_only)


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
        options.log,
        options.good_only,
    )
    result = regression.regress(table, request)
    if not any(fit.line for fit in result.fits):
        raise InputError(str(result.fits[0].reason))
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
