"""The product as pip installs it, away from the checkout. Its dependencies are this environment's."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.explorer.browser.servers import Server

ROOT = Path(__file__).parents[3]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    output(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of all that a commit of the working tree would hold."""
    if not shutil.which("git"):
        pytest.skip("needs git")
    output("git", "init", "--bare", folder / "repository")
    git = ["git", f"--git-dir={folder / 'repository'}", f"--work-tree={ROOT}", "-c", "commit.gpgsign=false"]
    output(*git, "add", "--all", cwd=ROOT)
    output(*git, "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-m", "All")
    return f"git+{(folder / 'repository').as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_an_installed_copy_solves_and_opens_a_file(origin, screen, tmp_path):
    site = tmp_path / "site"
    output(*PIP, "install", *OFFLINE, "--target", site, origin(tmp_path))
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    places = output(sys.executable, "-c", "import explorer, solver; print(explorer, solver)", **away)
    assert places.count(str(site)) == 2

    (tmp_path / "ring.csv").write_text("source,target,capacity\na,b,1\nb,c,2\nc,a,3\n")
    command, problem = site / "bin" / "flow-explorer", ["ring.csv", "--demand", "a", "c", "2"]
    answer = json.loads(output(command, "solve", *problem, "--json", **away))
    assert answer["value"] <= 2 <= answer["bound"] <= 2.03

    server = Server([command, *problem, "--no-browser"], tmp_path, away["env"], cwd=tmp_path)
    try:
        screen.page.goto(server.url)
        assert sorted(screen.painted().data("map.edges")["capacity"]) == ["1", "2", "3"]
        screen.page.goto("about:blank")
    finally:
        server.stop()
