"""The report as its readers meet it."""

import re
import zipfile
from datetime import UTC, datetime

import docx
import pytest
from pypdf import PdfReader

import engine
from hsc_desktop.report import making
from hsc_desktop.report.contents import compose
from hsc_desktop.report.reader_words import for_reader
from tests.support.large_tables import fishery
from tests.support.stocks import RHODE_ISLAND

ASKED = {
    "bootstrap": 200,
    "checks": "yes",
    "quota": 20,
    "project_catch": "30, 60",
    "author": "A & B",
    "summary": "Hold.",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    report = compose(engine.run("bdm", RHODE_ISLAND, settings=ASKED), "stock.xlsx")
    for picture in making.pictures_of(report):
        making.draw(picture)
    for name in ("a.pdf", "a.docx"):
        making.write(report, folder / name)
    return folder


def test_the_first_page_is_a_managers_and_diagnostics_share_pages_in_an_appendix(folder):
    pages = PdfReader(folder / "a.pdf").pages
    first, *rest = (" ".join(page.extract_text().split()) for page in pages)
    wanted = ["Rhode Island horseshoe crabs", "A & B", "Overfished", "Hold.", "40% risk", "Quota of 60 t", "8 zeros"]
    assert [words for words in [*wanted, "Retrospective pattern"] if words not in first] == []
    assert (len(pages[0].images), rest[0].count("1. Data and method")) == (1, 1)
    assert max(len(page.images) for page in pages) >= 3
    body = " ".join([first, *rest]).partition("Appendix B")[0]
    assert "Fish and Wildlife Research Reference Document 13/01" in body
    assert re.findall(r"\b(?:[Yy]our?|[Ss]et “|Press|[a-z]+_[a-z]+)\b", body) == []


def test_the_word_copy_has_page_numbers_headings_that_repeat_alternative_text_and_todays_date(folder):
    document = docx.Document(folder / "a.docx")
    assert abs(datetime.now(UTC) - document.core_properties.created).days <= 1
    assert document.core_properties.author == "A & B"
    assert all("It plots" in each._inline.docPr.get("descr") for each in document.inline_shapes)
    with zipfile.ZipFile(folder / "a.docx") as parts:
        assert b'w:instr="PAGE"' in parts.read("word/footer1.xml")
        assert parts.read("word/document.xml").count(b"<w:tblHeader") == len(document.tables)


def test_a_reader_gets_the_finding_and_not_the_instruction():
    told = "Set values differ (r_interval). It is 2.5 now. To keep zeros, set “Add to indices”. Check it."
    assert for_reader(told) == "Set values differ. It is 2.5 now."


def test_the_residuals_of_many_indices_run_over_several_figures():
    report = compose(engine.run("bdm", fishery("bdm", 25, 20), settings={"process_weight": 4}), "stock.xlsx")
    parts = [each for each in making.pictures_of(report) if re.match(r"Figure \d+\. Residuals", each.caption)]
    assert [len(each.figure.panels) for each in parts] == [12, 8]
    assert len({panel.title for each in parts for panel in each.figure.panels}) == 20
    assert parts[1].caption.endswith("Residuals, continued.")
