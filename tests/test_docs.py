"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import dataclasses
import doctest
import importlib
import re
from pathlib import Path

import pytest

import explorer
import solver

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CODE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("solver", "explorer")
    for path in (ROOT / package).rglob("*.py")
    if ">>> " in path.read_text(encoding="utf-8")
)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if CODE.search(text_of(page))], ids=lambda p: p.name)
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for block in CODE.findall(text_of(page)):
        exec(compile(block, page.name, "exec"), names)
    assert {"solver", "explorer"} & set(names)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_a_modules_examples_run(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", CODE.sub("", text_of(page))):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}, anchor


def test_the_reference_names_all_that_is_public():
    public = {*solver.__all__, *explorer.__all__}
    for kind in (solver.Problem, solver.Result, solver.State, solver.Settings, solver.Past):
        public |= {*vars(kind), *(field.name for field in dataclasses.fields(kind))}
    for kind in explorer.View.__mro__:
        public |= set(vars(kind)) if kind.__module__.startswith("explorer") else set()
    code = " ".join(re.findall(r"`([^`]+)`", CODE.sub("", text_of(ROOT / "docs" / "python.md"))))
    assert {name for name in public if name[0] != "_"} - set(re.findall(r"\w+", code)) == set()
