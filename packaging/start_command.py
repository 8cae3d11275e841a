"""Where the frozen `hsc` begins."""

import sys

from hsc_desktop.cli import main

sys.exit(main())
