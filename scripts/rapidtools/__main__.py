"""`python3 -m rapidtools` is `rapid-plot`."""

import sys

from .cli import main

sys.exit(main())
