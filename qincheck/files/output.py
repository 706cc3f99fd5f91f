"""Writing files so that a good one is never replaced by half of another."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from qincheck.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_FORMATS = {
    *(".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json", ".jsonl", ".ndjson"),
    *(".html", ".pdf", ".png", ".svg", ".md", ".tex", ".docx", ".py", ".toml"),
}


def require_format(path: Path, suffix: str) -> None:
    """Refuse a name that promises another format: it may well be another file of the user's."""
    if path.suffix.lower() in _FORMATS - {suffix}:
        raise InputError(f"cannot write {path} as {path.suffix}; end its name in {suffix}")


def require_writable(path: Path) -> None:
    """Fail before long work, not after it."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; name a file")
    if not path.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist; create it first")


def refuse_to_overwrite(output: Path, inputs: list[str]) -> None:
    for name in inputs:
        if output.exists() and os.path.exists(name) and output.samefile(name):
            raise InputError(f"{output} is also an input; choose another --output")


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file that takes the place of `path` only once it is complete."""
    require_writable(path)
    # A device or a pipe must be written to, never replaced.
    in_place = path.exists() and not path.is_file()
    target = path.resolve()
    draft = path if in_place else target.with_name(f".qincheck-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            yield file
            if not in_place:
                file.flush()
                os.fsync(file.fileno())
        if not in_place:
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


def as_spreadsheet_text(text: str) -> str:
    """Mark text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text
