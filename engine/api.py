"""The one call that a script needs."""

import os
from collections.abc import Mapping
from pathlib import Path

from engine.catalog import analysis_named
from engine.loading import Source, load, located, run_inputs
from engine.messages import InputError, refusal
from engine.result import Result
from engine.settings import as_typed
from engine.workbook.export import export


def run(
    analysis: str,
    *sources: Source,
    settings: Mapping[str, object] | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Result:
    """Run an analysis, as `hsc run` does.

    Each source is a file's path, a dict of columns or a pandas data frame; several count as the sheets of one
    workbook. `settings` override those stored in a file, and `out` names a workbook to write the result to.
    Raises InputError, which names the cell and the cure, if the input is refused.
    """
    declared = analysis_named(analysis)
    inputs = load(declared, sources, {name: as_typed(value) for name, value in (settings or {}).items()})
    files = [source for source in sources if isinstance(source, str | os.PathLike)]
    if out is not None and Path(out).exists() and any(map(Path(out).samefile, files)):
        raise refusal(f"{Path(out).name} is an input, and is never written over. Choose another name for the result.")
    try:
        result = run_inputs(declared, inputs)
    except InputError as error:
        raise located(error, inputs) from None
    if out is not None:
        export(result, inputs.table, Path(out))
    return result
