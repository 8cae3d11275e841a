"""From files, or tables in memory, to the inputs of an analysis."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.analyses.catalog import TABLES
from engine.core.analysis import Analysis
from engine.core.inputs import Contents, Inputs
from engine.core.messages import InputError, Level, Message, refusal
from engine.core.progress import Monitor
from engine.core.result import Result
from engine.core.settings import Typed, expand, match_name
from engine.core.table import ROLE_SETTING
from engine.core.wording import listed, quoted
from engine.document import shared_tables
from engine.importing.choices import PINNED, PRESET, split_choices
from engine.running.pinned_run import BORROWED, changes, with_pinned
from engine.running.read_sources import Source, read_sources
from engine.running.saved_answer import compare


def load(analysis: Analysis, sources: Sequence[Source], typed: Typed) -> Inputs:
    """Several sources count as the sheets of one workbook. `typed` overrides the settings that they hold."""
    if (earlier := typed.get(PINNED)) is not None:
        inputs = load(analysis, sources, {name: text for name, text in typed.items() if name != PINNED})
        if not analysis.has_setting("checks"):
            raise refusal(f"Only the stock models can be compared with a pinned run. Leave out {PINNED}.")
        return replace(inputs, pinned=None if earlier == "none" else earlier_run(analysis, Path(earlier), inputs))
    choices, overrides = split_choices({name: text for name, text in typed.items() if name != PRESET})
    contents = read_sources(analysis, sources, choices)
    if PRESET in typed:
        contents |= _preset(analysis, contents, typed[PRESET])
    strays: dict[str, str] = {}
    for name, text in overrides.items():
        sharers = (TABLES[each] for each in analysis.shares_settings)
        kind = next(
            (each for each in (analysis, *sharers) if match_name(name, (s.name for s in each.settings))), analysis
        )
        inputs = shared_tables.stored(kind, contents)
        contents[kind.name] = replace(inputs, settings={**inputs.settings, name: text})
        strays |= {name: text} if kind is analysis else {}
    inputs = shared_tables.resolved(analysis, contents)
    if inputs.table.is_blank and analysis.needs_rows and not inputs.messages:
        files = listed(Path(each).name if isinstance(each, str | os.PathLike) else "The table" for each in sources)
        raise refusal(f"{files} holds no data for {analysis.name}. Enter some in HSC Desktop, and save it.")
    # A setting for a column that is not there has been dropped, and is put back to be refused.
    return replace(inputs, settings={**strays, **inputs.settings})


def _preset(analysis: Analysis, contents: Contents, name: str) -> dict[str, Inputs]:
    kinds = [analysis, *(TABLES[link] for link in analysis.links)]
    if not (
        found := [(kind, table) for kind in kinds for key, table in kind.presets.items() if key == name.casefold()]
    ):
        known = listed(dict.fromkeys(key for kind in kinds for key in kind.presets) or ["none"], "or")
        raise refusal(f"{PRESET} cannot be {quoted(name)}. This analysis has {known}.")
    return {kind.name: replace(shared_tables.stored(kind, contents), table=table) for kind, table in found}


def earlier_run(analysis: Analysis, path: Path, current: Inputs) -> Inputs:
    """Last year's file, to be pinned. A plain table has no settings of its own, and borrows this year's."""
    inputs = load(analysis, [path], {})
    is_plain = inputs.origin is None and any(message.code == "imported" for message in inputs.messages)
    applicable = expand(analysis.settings, inputs.table)
    borrowed = {key: text for key, text in current.settings.items() if key in applicable}
    return Inputs(replace(inputs.table, note=BORROWED), borrowed) if is_plain else Inputs(inputs.table, inputs.settings)


def with_defaults(analysis: Analysis, inputs: Inputs, defaults: Typed) -> Inputs:
    """Other values for those of these settings that the user has left as they came."""
    untouched = (each for each in analysis.settings if each.read(inputs.settings.get(each.name, "")) == each.read(""))
    return replace(
        inputs,
        settings={**inputs.settings, **{each.name: defaults[each.name] for each in untouched if each.name in defaults}},
    )


def run_sources(
    analysis: Analysis, sources: Sequence[Source], typed: Typed, out: Path | None, defaults: Typed
) -> Result:
    """`out` is only checked, so that a long run does not end in a refusal."""
    inputs = load(analysis, sources, typed)
    files = [Path(source) for source in sources if isinstance(source, str | os.PathLike)] + [
        Path(typed.get(PINNED, ""))
    ]
    if out is not None and out.exists() and any(each.exists() and out.samefile(each) for each in files):
        raise refusal(f"{out.name} is an input, and is never written over. Choose another name for the result.")
    try:
        return run_inputs(
            analysis,
            with_defaults(analysis, inputs, {name: text for name, text in defaults.items() if name not in typed}),
        )
    except InputError as error:
        raise _located(error, inputs) from None


def run_inputs(analysis: Analysis, inputs: Inputs, monitor: Monitor | None = None) -> Result:
    """Run the analysis, and add to its result what the import had to say."""
    notes = dict.fromkeys(each.table.note for each in (inputs, *inputs.linked.values()) if each.table.note)
    source = [replace(message, table=name) for name, each in inputs.linked.items() for message in each.messages]
    source += [Message("data_source", note, Level.NOTE) for note in notes]

    def complete(result: Result) -> Result:
        result = replace(result, messages=(*result.messages, *inputs.messages, *source), inputs=inputs)
        result = with_pinned(analysis, result, inputs, inputs.pinned) if inputs.pinned else result
        return (
            compare(
                result,
                inputs.origin.saved,
                changes(analysis, Inputs(inputs.origin.table, inputs.origin.settings), inputs),
            )
            if inputs.origin
            else result
        )

    return complete(
        analysis.run(inputs.table, inputs.settings, (monitor or Monitor()).completing(complete), inputs.linked)
    )


def _located(error: InputError, inputs: Inputs) -> InputError:
    """The same refusal, with each fault led by the file and cell where it lies."""

    def locate(problem: Message) -> Message:
        where = inputs.linked.get(problem.table, inputs).table.address(next(iter(problem.cells), None))
        is_in_file = problem.cells or problem.setting in (None, ROLE_SETTING)
        return replace(problem, message=f"{where}: {problem.message}") if where and is_in_file else problem

    return InputError(map(locate, error.problems))
