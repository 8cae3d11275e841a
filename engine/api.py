"""The one call that a script needs."""

import os
from collections.abc import Mapping
from pathlib import Path

from engine.analyses.catalog import analysis_named
from engine.core.result import Result
from engine.core.settings import as_typed
from engine.document.export import export
from engine.running.read_sources import Source
from engine.running.run import run_sources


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
    typed = {name: as_typed(value) for name, value in (settings or {}).items()}
    result = run_sources(analysis_named(analysis), sources, typed, None if out is None else Path(out), {})
    if out is not None:
        export(result, Path(out))
    return result
