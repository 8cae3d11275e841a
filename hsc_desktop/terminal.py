"""Results and help, laid out as plain text."""

import textwrap

from engine.analysis import Analysis
from engine.estimates import estimate_table
from engine.result import Result
from engine.workbook import choices

_WIDTH = 100


def describe_result(result: Result) -> str:
    headings, rows = estimate_table(result)
    table = [["", *headings], *([row.label.with_unit, *row.texts] for row in rows)]
    flags = ["", *(" ".join(f"! {warning.code}" for warning in row.warnings) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [result.verdict.headline, _wrap(result.verdict.detail), ""]
    for (name, *texts), flag in zip(table, flags, strict=True):
        numbers = (text.rjust(width) for text, width in zip(texts, widths[1:], strict=True))
        lines.append("  ".join([name.ljust(widths[0]), *numbers, flag]).rstrip())
    lines.append("")
    lines += [_wrap(f"Warning ({each.code}): {each.message}", "  ") for each in result.warnings]
    lines += [_wrap(f"Note: {each.message}", "  ") for each in result.notes]
    return "\n".join(lines).rstrip()


def describe_analysis(analysis: Analysis) -> str:
    lines = [f"{analysis.name}: {analysis.summary}", "", "Columns"]
    for role in analysis.roles:
        need = "required" if role.required else "optional"
        lines.append(f"  {role.name} ({need}{', any number' if role.many else ''})")
    lines += ["", "Settings"]
    for setting in analysis.settings:
        lines.append(f"  {setting.key('COLUMN') if setting.roles else setting.name}={setting.default}")
        lines.append(_wrap(f"      {setting.label}. {setting.help} Takes {setting.accepted()}.", " " * 6))
    lines += ["", "Settings for reading a file"]
    for name, text in choices.HELP.items():
        lines += [f"  {name}", _wrap(f"      {text}", " " * 6)]
    return "\n".join(lines)


def _wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=indent)
