"""The report to hand in: what it says, and how it is set as a PDF or a Word file."""
