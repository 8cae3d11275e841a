"""What an analysis is. Its grid, settings form, `--set` names, help and saved form all come from this declaration."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.progress import Monitor
from engine.result import Result
from engine.settings import OWN_TABLE, TABLE_SETTING, Setting, Typed, Values, read_settings
from engine.table import Column, Table


@dataclass(frozen=True)
class Role:
    """What a column can be. `heading` is a pattern that finds it in a lower-case heading with no punctuation."""

    name: str
    label: str
    heading: str = ""
    required: bool = False
    many: bool = False
    holds: str = "numbers"


@dataclass(frozen=True)
class Chart:
    """A chart of the exported workbook: the series drawn together."""

    title: str
    series: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Analysis:
    """The first of `roles` labels the rows. `sheet` names its table in a saved workbook.

    `prepares` names the analysis that this one works out inputs for, if any, and `group` its place in the window.
    A table of `records` is a plain list, which may be long and may repeat its first column.
    """

    name: str
    title: str
    sheet: str
    summary: str
    roles: tuple[Role, ...]
    settings: tuple[Setting, ...]
    blank_columns: tuple[tuple[str, str], ...]
    compute: Callable[[Table, Values, Monitor], Result]
    charts: tuple[Chart, ...] = ()
    prepares: str = ""
    needs_rows: bool = True
    group: str = "Assess"
    is_records: bool = False

    @property
    def borrows(self) -> tuple[str, ...]:
        """The analyses whose tables this one can read in place of its own."""
        words = next((setting.words for setting in self.settings if setting.name == TABLE_SETTING), {})
        return tuple(word for word in words if word not in ("auto", OWN_TABLE))

    @property
    def most_rows(self) -> int:
        return 500_000 if self.is_records else 3000

    def has_setting(self, name: str) -> bool:
        return any(setting.name == name for setting in self.settings)

    def role(self, name: str) -> Role | None:
        return next((role for role in self.roles if role.name == name), None)

    def blank_table(self) -> Table:
        return Table(tuple(Column(name, role, ()) for name, role in self.blank_columns))

    def run(self, table: Table, typed: Typed, monitor: Monitor | None = None) -> Result:
        return self.compute(table, read_settings(self.settings, typed, table), monitor or Monitor())
