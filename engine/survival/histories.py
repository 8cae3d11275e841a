"""The columns that every table of capture histories has: the history, and how many animals had it."""

from engine import cells
from engine.analysis import Role
from engine.messages import Place
from engine.reading import Reader
from engine.settings import Numbers, Setting
from engine.table import Table

GROUP = "Red knots"
HISTORY = Role("history", "History", r"\bhistor(y|ies)\b|^(ch|eh)$", required=True, holds="text")
COUNT = Role("count", "Count", r"\b(counts?|freq|frequency|animals|birds)\b|^(n|number)$")
STARTS = Setting(
    "starts",
    "Starts",
    "How many points the search sets out from. A likelihood with states can have several peaks.",
    "auto",
    {"auto": "Automatic"},
    Numbers(1, 200, low_allowed=True, whole=True),
    "More",
)
MOST_LISTED = 200


class HistoryReader(Reader):
    def __init__(self, table: Table, roles: tuple[Role, ...]) -> None:
        super().__init__(table, roles)
        self.column, self.rows = table.positions(HISTORY.name)[0], table.filled_rows()

    def _row_name(self, row: int) -> str:
        text = cells.to_text(self.table.cell(Place(row, self.column)))
        return f"the row of {text if len(text) < 30 else text[:28] + '…'}" if text else "this row"

    def refuse_history(self, row: int, fault: str) -> None:
        if len(self.problems) < MOST_LISTED:
            text = cells.to_text(self.table.cell(Place(row, self.column)))
            self.refuse(
                f"The history {text} {fault}" if text else "This row has no history. Enter one, or clear the row.",
                Place(row, self.column),
            )

    def count(self, row: int, column: int, blank_is_zero: bool = False) -> float:
        """A negative count is of animals that were not released after their last capture."""
        place = Place(row, column)
        if isinstance(cell := self.table.cell(place), float) and cell == int(cell):
            return cell
        if isinstance(cell, float):
            self.refuse(f"{self.describe(place)} is {cell:g}. Enter a whole number of animals.", place)
        else:
            self.amount(place, if_blank=None if blank_is_zero else "Enter the number of animals with this history.")
        return 0


def first_history(table: Table) -> str:
    held = (cell for position in table.positions(HISTORY.name) for cell in table.columns[position].cells)
    return next((cells.to_text(cell) for cell in held if cell is not None), "")
