"""Running a Python file that the user named. Like a script, it may import its neighbours."""

from __future__ import annotations

import ast
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from qincheck.errors import InputError, PluginError


@dataclass(frozen=True)
class Loaded:
    module: ModuleType
    texts: dict[Path, bytes]
    """The file itself, then the neighbours that it imported."""


_loaded: dict[Path, Loaded] = {}
# While a file runs, its neighbours are in sys.path and sys.modules, which all threads share.
_ONE_FILE_AT_A_TIME = threading.RLock()


def load_module(path: Path) -> Loaded:
    """The file runs once for each version of its text and of its neighbours'."""
    with _ONE_FILE_AT_A_TIME:
        return _load(path)


def _load(path: Path) -> Loaded:
    file = path.resolve()
    with suppress(KeyError, OSError):
        if all(each.read_bytes() == text for each, text in _loaded[file].texts.items()):
            return _loaded[file]
    try:
        texts = {file: file.read_bytes()}
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    name = f"_qincheck_{abs(hash((file, texts[file]))):x}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    try:
        with _own_neighbours(file.parent) as imported:
            exec(compile(texts[file], file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise PluginError(f"{path} failed to load: {type(error).__name__}: {error}") from error
    texts |= {each: each.read_bytes() for each in sorted(imported)}
    for each, text in texts.items():
        if each == file or each.suffix == ".py":
            _refuse_late_imports(each, text, file.parent)
    _loaded[file] = Loaded(module, texts)
    return _loaded[file]


@contextmanager
def _own_neighbours(folder: Path) -> Iterator[list[Path]]:
    """Python keeps one module of each name, so two folders would share the first `helper.py`."""

    def take_out() -> dict[str, ModuleType]:
        names = _neighbours(folder)
        found = [name for name in sys.modules.copy() if name.partition(".")[0] in names]
        return {name: sys.modules.pop(name) for name in found}

    imported: list[Path] = []
    others = take_out()
    sys.path.insert(0, str(folder))
    # Cached bytecode would outlive an edit made within the same second.
    wrote_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield imported
    finally:
        sys.dont_write_bytecode = wrote_none
        sys.path.remove(str(folder))
        files = (getattr(module, "__file__", None) for module in take_out().values())
        imported += map(Path, filter(None, files))
        sys.modules.update(others)


def _neighbours(folder: Path) -> set[str]:
    """The names that the folder offers, but for those that a library already has."""
    entries = (entry for entry in folder.iterdir() if entry.suffix == ".py" or os.path.isdir(entry))
    return {entry.stem for entry in entries if not _is_library(entry.stem)}


def _is_library(name: str) -> bool:
    if name in ("qincheck", "__main__", *sys.builtin_module_names):
        return True
    module = sys.modules.get(name)
    place = Path(
        getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
    )
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(place.parts)
    return is_installed or place.is_relative_to(Path(os.__file__).parent)


def _holds_code(stem: Path) -> bool:
    return stem.with_suffix(".py").is_file() or any(stem.rglob("*.py"))


def _refuse_late_imports(file: Path, text: bytes, folder: Path) -> None:
    """When a function runs the folder is off the path, so it could get another folder's module."""
    functions = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef))
    for node in (node for function in functions for node in ast.walk(function)):
        names = [each.name for each in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom) and not node.level:
            names = [node.module or ""]
        for top in (name.partition(".")[0] for name in names):
            if not _is_library(top) and _holds_code(folder / top):
                raise InputError(f"{file} imports {top} inside a function; import it at the top")
