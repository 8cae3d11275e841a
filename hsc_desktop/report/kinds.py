"""What a report can be written as, and what it asks of a run. The command line reads this without loading Qt."""

from engine.assessment.settings import AUTOMATIC_UNCERTAINTY

KINDS = {".pdf": "PDF", ".docx": "Word document"}
FULL_RUN = {**AUTOMATIC_UNCERTAINTY, "checks": "yes"}
