"""What the report says, in order."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from engine.analyses.catalog import ANALYSES, TABLES
from engine.core.analysis import Analysis
from engine.core.cells import shown
from engine.core.inputs import Inputs
from engine.core.result import Outcome, Result
from engine.core.result_tables import estimate_table, series_tables
from engine.core.settings import METHOD, Values, as_typed, expand, in_play, read_settings
from engine.core.table import IGNORED, Table
from engine.core.version import VERSION
from engine.core.wording import chance, counted, listed, percent, year_spans
from hsc_desktop.figures.advice import advice_in_words, amount
from hsc_desktop.figures.catalog import PRESENTATIONS
from hsc_desktop.figures.presentation import Group, Presentation, ReportTable, Tab, suits
from hsc_desktop.report.blocks import Block, Grid, Picture, Report, Style, Text

_WIDEST_TABLE, _LONGEST_TABLE = 10, 300


def compose(result: Result, source: str) -> Report:
    presentation, today = PRESENTATIONS[result.analysis], date.today()
    inputs = result.inputs or Inputs(ANALYSES[result.analysis].blank_table())
    sections = {
        "Verdict": _verdict(result),
        "Advice": _advice(result),
        "Warnings and notes": _messages(result),
        "Method": (Text(Style.BODY, text) for text in (*presentation.method(result), _reproduction(result))),
        "Results": _results(result, presentation),
        "Checks": _checks(result),
        "Figures": _figures(result, presentation),
        "Results by year": _tables(result, [each for each in presentation.tables if each.across == "Year"]),
        "Data and settings": _inputs(result, inputs),
    }
    blocks: list[Block] = [
        Text(Style.TITLE, presentation.title),
        Text(Style.SUBTITLE, f"{source}  ·  {today.day} {today:%B %Y}"),
    ]
    filled = [(title, parts) for title, each in sections.items() if (parts := list(each))]
    for number, (title, parts) in enumerate(filled, 1):
        blocks += [Text(Style.HEADING, f"{number}. {title}"), *parts]
    return Report(presentation.title, f"{presentation.title}  ·  HSC Desktop {VERSION}", list(_numbered(blocks)))


def _numbered(blocks: list[Block]) -> Iterator[Block]:
    counts: Counter[str] = Counter()
    for block in blocks:
        if isinstance(block, Text):
            yield block
        else:
            counts[kind := "Table" if isinstance(block, Grid) else "Figure"] += 1
            yield replace(block, caption=f"{kind} {counts[kind]}. {block.caption}")


def _verdict(result: Result) -> Iterator[Block]:
    yield Text(Style.VERDICT, result.verdict.headline)
    yield Text(Style.BODY, result.verdict.detail.replace(": see Sensitivity", ""))
    for name in result.verdict.highlights:
        if name != "process_weight":
            label = result.labels[name]
            limits = ["no limit" if limit is None else label.show(limit) for limit in result.intervals.get(name, ())]
            interval = f" ({percent(result.confidence)} interval {' to '.join(limits)})" if limits else ""
            yield Text(Style.ITEM, f"{label.with_unit}: {label.show(result.estimates[name])}{interval}")
    outcomes = Counter(check.outcome for check in result.checks)
    words = {
        Outcome.PASS: "passed",
        Outcome.CAUTION: "called for caution",
        Outcome.FAIL: "failed",
        Outcome.NOT_MADE: "could not be made",
    }
    tally = [f"{outcomes[outcome]} {word}" for outcome, word in words.items() if outcomes[outcome]]
    sentences = [f"Of {counted(len(result.checks), 'check')}, {listed(tally)}."] if tally else []
    if failed := [check.title.lower() for check in result.checks if check.outcome is Outcome.FAIL]:
        sentences.append(f"What failed: {listed(failed)}.")
    sentences += [
        f"Read the {counted(len(result.warnings), 'warning').removeprefix('1 ')} below before using these figures."
    ] * bool(result.warnings)
    if sentences:
        yield Text(Style.BODY, " ".join(sentences))


def _advice(result: Result) -> Iterator[Block]:
    yield from (Text(Style.ITEM, text) for text in advice_in_words(result))
    if result.weigh_catch and result.estimates.get("quota") is not None:
        risks = [name for name in result.estimates if name.startswith("quota.p_")]
        told = [f"{chance(result.estimates[name] or 0)} of {result.labels[name].short}" for name in risks]
        yield Text(Style.ITEM, f"With a quota of {amount(result, 'quota')} a year, the chances are {listed(told)}.")


def _messages(result: Result) -> Iterator[Block]:
    for lead, messages in (("Warning", result.warnings), ("Note", result.notes)):
        yield from (Text(Style.ITEM, f"{lead}: {each.message}") for each in messages)


def _results(result: Result, presentation: Presentation) -> Iterator[Block]:
    headings, rows = estimate_table(result)
    flagged = " Those marked (!) are affected by a warning." * any(row.warnings for row in rows)
    texts = [[row.label.with_unit + " (!)" * bool(row.warnings), *row.texts] for row in rows]
    yield Grid(f"Estimates.{flagged}", ["Quantity", *headings], texts)
    yield from _tables(result, [each for each in presentation.tables if each.across != "Year"])


def _tables(result: Result, chosen: list[ReportTable]) -> Iterator[Block]:
    tables = {table.across: table for table in series_tables(result)}
    for wanted in (each for each in chosen if each.across in tables):
        table = tables[wanted.across].only(wanted.names) if wanted.names else tables[wanted.across]
        yield from _in_parts(wanted.caption, table.headings, table.texts(result))


def _in_parts(caption: str, headings: list[str], rows: list[list[str]]) -> Iterator[Grid]:
    """A wide table as several of equal width, each with the first column."""
    count = len(headings) - 1
    width = -(-count // -(-count // _WIDEST_TABLE)) if count else 1
    for start in range(1, max(count, 1) + 1, width):
        part = [[line[0], *line[start : start + width]] for line in (headings, *rows)]
        yield Grid(
            caption if start == 1 else "The same, continued.",
            part[0],
            [row for row in part[1:] if any(row[1:]) or (count <= width and row[0])],
        )


def _checks(result: Result) -> Iterator[Block]:
    if result.checks:
        rows = [[check.title, check.outcome.capitalize(), check.message] for check in result.checks]
        yield Grid("The checklist.", ["Check", "Outcome", "What it means"], rows, worded=3)


def _figures(result: Result, presentation: Presentation) -> Iterator[Block]:
    method = result.settings.get(METHOD)
    for tab in presentation.tabs:
        for view in tab.views if isinstance(tab, Group) else [tab]:
            if isinstance(view, Tab) and suits(view, method) and (figure := view.figure(result)).panels:
                yield Picture(
                    figure.caption if figure.caption.startswith(view.title) else f"{view.title}. {figure.caption}",
                    figure,
                )


def _inputs(result: Result, inputs: Inputs) -> Iterator[Block]:
    analysis = ANALYSES[result.analysis]
    yield _settings("Settings.", analysis, inputs.table, result.settings)
    for kind in (TABLES[name] for name in analysis.shares_settings):
        linked = inputs.linked[kind.name]
        yield _settings(
            f"Settings of the {kind.title} page.",
            kind,
            linked.table,
            read_settings(kind.settings, linked.settings, linked.table),
        )
    yield from _data(analysis.sheet if analysis.links else "The data", inputs.table)
    for name, linked in inputs.linked.items():
        yield from _data(TABLES[name].sheet, linked.table)


def _settings(caption: str, analysis: Analysis, table: Table, values: Values) -> Grid:
    declared, rows = expand(in_play(analysis.settings, values.get(METHOD)), table), []
    for key, setting in declared.items():
        value = values[key]
        text = as_typed(value)
        if setting.roles and isinstance(value, tuple):
            text = year_spans(map(int, value))
        # A setting for each column, left as it came, would only bury the rest.
        if (setting.in_form and not setting.roles) or (setting.roles and value != setting.read("")):
            rows.append([*setting.describe(key, text).rsplit(": ", 1), key])
    caption += " Each index has a weight of 1 unless it is listed." * any(key.startswith("weight.") for key in declared)
    return Grid(caption, ["Setting", "Value", "Name"], rows, worded=3)


def _data(title: str, table: Table) -> Iterator[Block]:
    columns = [column for column in table.columns if column.role != IGNORED]
    if table.row_count > _LONGEST_TABLE:
        text = f"{title}: {table.row_count:,} rows of {listed(column.name for column in columns)}"
        yield Text(Style.BODY, f"{text}, too many to print. The exported workbook holds them. {table.note}")
    elif not table.is_blank:
        body = [[shown(cell) for cell in row] for row in zip(*(column.cells for column in columns), strict=True)]
        yield from _in_parts(f"{title}. {table.note}".strip(), [column.name for column in columns], body)


def _reproduction(result: Result) -> str:
    seed = f" and the seed {result.settings['seed']}" if "seed" in result.settings else ""
    return (
        f"This report was made by HSC Desktop {VERSION}. "
        f"That version, with the data and settings at the end{seed}, reproduces it."
    )
