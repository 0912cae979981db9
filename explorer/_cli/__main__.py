"""`python -m explorer._cli` is `flow-explorer`, for when the scripts folder is not on PATH."""

import sys

from . import main

sys.exit(main())
