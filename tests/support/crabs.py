"""The 2008 life table, as a user would give it, with no random survival."""

import numpy as np

SURVIVAL = [0.00003, *[0.9738] * 8, *[0.7994] * 2, *[0.625] * 7, 0.08, 0.08, 0]
MATURITY = np.array([[*[0] * 9, 0.25, 0.5, *[1] * 10], [*[0] * 9, 0.4, *[1] * 11]])
CERTAIN = {"Age": range(21), "Survival": SURVIVAL, "Females mature": MATURITY[0], "Males mature": MATURITY[1]}
