import gc

from engine.formats.xlsx_writer import Writer

ROWS = 3000


def filled(writer):
    writer.table(writer.book.add_worksheet(), ["Year", "Count"], [[2000.0, float(row)] for row in range(ROWS)])
    return writer


def test_writing_can_be_paused_at_every_row_even_while_the_book_is_closed():
    checks = []
    writer = filled(Writer(lambda: checks.append(None)))
    assert len(checks) == ROWS
    writer.finish()
    assert len(checks) >= 2 * ROWS


def test_the_cells_are_not_left_for_the_garbage_collector():
    filled(Writer()).finish()
    gc.collect()
    writer = filled(Writer())
    writer.finish()
    del writer
    assert gc.collect() < ROWS / 2
