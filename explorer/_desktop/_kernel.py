"""What runs in each of the desktop app's kernels."""

import os
import pickle
from pathlib import Path

import explorer

from . import REQUEST_VARIABLE


def open_request() -> object:
    """The explorer that the command line asked for. The pickle is our own, in a private folder."""
    source, options = pickle.loads(Path(os.environ[REQUEST_VARIABLE]).read_bytes())
    return explorer.explore(source, **options)
