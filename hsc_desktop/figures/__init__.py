"""For each analysis, the figures and words that present its result. There are no widgets here."""
