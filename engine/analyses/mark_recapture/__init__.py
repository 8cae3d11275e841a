"""Closed-population mark-recapture, after Smith, Millard and Eyler (2006)."""
