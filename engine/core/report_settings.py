"""The user's own words for the head of a report."""

from engine.core.settings import Setting

REPORT = "Report"
SUMMARY = "summary"
# A setting is one line, so this stands between its paragraphs.
PARAGRAPH = "¶"


def _words(name: str, label: str, explanation: str) -> Setting:
    return Setting(name, label, explanation, "", group=REPORT, takes_text=True, only_advises=True)


OF_THE_FILE = (
    _words("stock_name", "Stock", "Its name, for the title. If blank, another page's is used."),
    _words("author", "Author", "Likewise."),
    _words("agency", "Agency", "Likewise."),
)
REPORT_SETTINGS = (*OF_THE_FILE, _words(SUMMARY, "Summary", "In your own words, for the report's first page."))
