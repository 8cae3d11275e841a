from datetime import datetime

import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from hsc_desktop.grid import clipboard

SHOWN_AND_STORED = [
    ("1E+06", 1_449_000),
    (" -   ", 0),
    ("$1,235", 1234.567),
    ("(12)", -12.25),
    ("####", 98765.4),
    ("50%", 0.504),
    ("1.4M", 1_449_000),
    ("3 1/4", 3.26),
    ("", 0),
    ("0.00", 0.004),
]


def excel_cell(value, kind="Number", more=""):
    return f'<Cell{more}><Data ss:Type="{kind}">{value}</Data></Cell>'


@pytest.fixture
def pasted(qapp):
    def paste(text, excel=None, html=None):
        data = QMimeData()
        data.setText(text)
        if html:
            data.setHtml(f"<table>{html}</table>")
        if excel:
            space = '"urn:schemas-microsoft-com:office:spreadsheet"'
            book = f"<Workbook xmlns={space} xmlns:ss={space}><Worksheet><Table>{excel}</Table></Worksheet></Workbook>"
            data.setData(clipboard.EXCEL_XML, f"{book}\0".encode())
        QApplication.clipboard().setMimeData(data)
        return clipboard.pasted_rows()

    yield paste
    QApplication.clipboard().clear()


@pytest.mark.parametrize("program", ["Excel", "Calc"])
def test_the_stored_value_wins_in_every_format(pasted, program):
    text = "".join(f"x\t{shown}\r\n" for shown, _ in SHOWN_AND_STORED)
    values = [value for _, value in SHOWN_AND_STORED]
    if program == "Excel":
        block = pasted(text, excel="".join(f"<Row>{excel_cell('x', 'String')}{excel_cell(v)}</Row>" for v in values))
    else:
        block = pasted(text, html="".join(f'<tr><td>x</td><td sdval="{value}"></td></tr>' for value in values))
    assert block == [["x", value] for value in values]


def test_excels_gaps_merges_dates_text_and_errors(pasted):
    merged, third = ' ss:MergeAcross="1"', ' ss:Index="3"'
    excel = (
        f"<Row>{excel_cell('0101', 'String', merged)}{excel_cell('2012-07-15T00:00:00.000', 'DateTime')}</Row>"
        f'<Row ss:Index="3">{excel_cell("#N/A", "Error")}{excel_cell(2.5, more=third)}</Row>'
    )
    assert pasted("0101\t\t15-Jul\n\t\t\n#N/A\t\t3\n\t\t\n", excel) == [
        ["0101", None, datetime(2012, 7, 15)],
        [None, None, None],
        ["#N/A", None, 2.5],
        [None, None, None],
    ]


@pytest.mark.parametrize(("text", "expected"), [("1\n3\n", [1.1, 3.1]), ("1\n2\n3\n", [1.1, 2.1, 3.1])])
def test_a_hidden_row_comes_only_if_the_text_has_it(pasted, text, expected):
    excel = f'<Row>{excel_cell(1.1)}</Row><Row ss:Hidden="1">{excel_cell(2.1)}</Row><Row>{excel_cell(3.1)}</Row>'
    assert pasted(text, excel) == [[value] for value in expected]


def test_html_keeps_merged_cells_in_step_and_dates_as_dates(pasted):
    html = '<tr><td rowspan=2 sdval="41105"></td><td sdval="1.4"></td></tr><tr><td sdval="2.4"></td></tr>'
    assert pasted("2012-07-15\t1\n\t2\n", html=html) == [["2012-07-15", 1.4], [None, 2.4]]


def test_html_with_other_rows_than_the_text_gives_only_values_that_agree_with_it(pasted):
    html = "".join(f'<tr><td sdval="{value}"></td></tr>' for value in (1.1, 2.1, 3.1))
    assert pasted("1\n3\n", html=html) == [[1.1], ["3"]]
