"""What a report can be written as, and what it asks of a run. The command line reads this without loading Qt."""

KINDS = {".pdf": "PDF", ".docx": "Word document"}
FULL_RUN = {"bootstrap": "1000", "checks": "yes"}
