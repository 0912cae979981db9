"""JavaScript and data for pages that open from a folder, where a browser imports and fetches nothing."""

import base64
import gzip
import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\w+) from "(\..+)";$', re.MULTILINE)


def expression(module: Path) -> str:
    """An ES module, with those that it imports, as one expression. Each has a default export and no other."""
    code = module.read_text(encoding="utf-8").replace("export default", "return")
    code = _IMPORT.sub(lambda found: f"const {found[1]} = {expression(module.parent / found[2])};", code)
    return f"(() => {{\n{code}}})()"


def pack(text: str) -> str:
    """One line of base64, in which no text of the user's can end a script."""
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()
