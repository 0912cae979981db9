"""The published networks and their exact answers, read in place from beside the checkout."""

import json
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the published networks (../shared/data) are absent")

ANSWERS = json.loads((DATA / "answers.json").read_text()) if DATA.is_dir() else []
