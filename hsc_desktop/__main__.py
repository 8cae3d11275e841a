import sys

from hsc_desktop.app import main

sys.exit(main())
