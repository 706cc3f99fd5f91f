import os
import pty
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from support.reference import TREE


def impatient(line):
    """The command, with every bar due at once."""
    code = (
        "from qincheck.cli.main import main; from qincheck import progress; "
        f"progress._PATIENCE_SECONDS = -1; main({line.split()})"
    )
    return [sys.executable, "-c", code]


def on_a_terminal(command, folder):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    shown = b""
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, cwd=folder):
        os.close(terminal)
        with suppress(OSError):  # Linux signals the end of a terminal's output with an error.
            while chunk := os.read(screen, 10_000):
                shown += chunk
    os.close(screen)
    return shown.decode()


def test_progress_shows_on_a_terminal_and_not_in_a_pipe(tmp_path):
    command = impatient(f"payoffs split {TREE} --depth 5")
    assert subprocess.run(command, capture_output=True, cwd=tmp_path).stderr == b""
    assert "rewards:" in on_a_terminal(command, tmp_path)


@pytest.mark.parametrize(
    ("line", "label", "verdict"),
    [
        ("search split", "settings:", "refuted:"),
        (f"design {TREE} --depth 8 --minimize worst", "rounds of attacks:", "holds:"),
    ],
)
def test_work_that_ends_early_clears_its_bar_before_the_verdict(tmp_path, line, label, verdict):
    before, _, after = on_a_terminal(impatient(line), tmp_path).partition(verdict)
    assert label in before
    assert before.endswith(" \r")
    assert label not in after
