"""Native Excel charts, drawn from the exported series so that they stay editable."""

from collections.abc import Sequence

from engine.core.analysis import Chart
from engine.core.result import Result
from engine.core.result_tables import SeriesTable
from engine.formats.xlsx_writer import Writer

_COLOURS = ("#0072B2", "#E69F00", "#CC79A7", "#009E73")
_ROWS_EACH = 19


def write_charts(writer: Writer, charts: Sequence[Chart], result: Result, tables: Sequence[SeriesTable]) -> None:
    drawable = [
        (chart, names)
        for chart in charts
        if (
            names := [name for name in chart.series if any(v is not None for v in result.series.get(name, {}).values())]
        )
    ]
    sheet = writer.book.add_worksheet("Charts") if drawable else None
    for number, (chart, names) in enumerate(drawable):
        table = next(table for table in tables if names[0] in table.names)
        keys = [cell for cell in table.key_cells if isinstance(cell, float)]
        is_numeric = len(keys) == len(table.keys)
        drawn = writer.book.add_chart({"type": "scatter", "subtype": "straight"} if is_numeric else {"type": "column"})
        for name, colour in zip(names, _COLOURS, strict=False):
            column = table.names.index(name) + 1
            drawn.add_series(
                {
                    # By reference, as a name given as text could be taken for a formula.
                    "name": [table.title, 0, column],
                    "categories": [table.title, 1, 0, len(table.keys), 0],
                    "values": [table.title, 1, column, len(table.keys), column],
                    **({"line": {"color": colour, "width": 2}} if is_numeric else {"fill": {"color": colour}}),
                }
            )
        span = (
            {"min": min(keys), "max": max(keys), "num_format": "0" if table.across == "Year" else "#,##0"}
            if is_numeric
            else {}
        )
        drawn.set_title({"name": chart.title, "name_font": {"size": 12}})
        drawn.set_x_axis({"name": table.across, "label_position": "low", **span})
        axis = {"name": [table.title, 0, table.names.index(names[0]) + 1], "num_format": "General"}
        drawn.set_y_axis({**axis, "major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}}})
        drawn.set_legend({"position": "bottom"} if len(names) > 1 else {"none": True})
        drawn.set_size({"width": 720, "height": 360})
        if sheet:
            sheet.insert_chart(1 + number * _ROWS_EACH, 1, drawn)
