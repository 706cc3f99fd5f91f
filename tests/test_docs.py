"""Every example in the README and the docs runs, page by page, in an empty folder."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import qincheck

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def output_of(cli, command):
    program, *arguments = shlex.split(command)
    if program == "qincheck":
        ran = cli("", *arguments)
        assert ran.status in (0, 1), ran.err
        return ran.out
    assert program == "pytest"
    return subprocess.run(
        [sys.executable, "-m", program, *arguments], capture_output=True, text=True
    ).stdout


@pytest.mark.usefixtures("fresh_registry")
@pytest.mark.parametrize("page", [p for p in PAGES if "```" in p.read_text()], ids=lambda p: p.name)
def test_examples(page, cli):
    for kind, title, body in FENCE.findall(page.read_text()):
        if title:
            Path(title).write_text(body)
        elif kind == "python":
            exec(compile(body, page.name, "exec"), {})
        elif kind == "console":
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, _, expected = example.partition("\n")
                printed = output_of(cli, command)
                assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                    printed
                )
        elif ".venv/bin/tox" in body:
            assert body in (ROOT / ".ci" / "run").read_text()
        else:
            assert cli(body.split(".venv/bin/qincheck ")[1]).status == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text())
    for file, anchor in targets:
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text().lower()


def test_every_public_name_loads():
    assert all(callable(getattr(qincheck, name)) for name in qincheck.__all__)
