"""One page for each analysis, and the parts that they share."""
