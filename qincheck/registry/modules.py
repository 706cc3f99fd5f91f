"""Running a Python file that the user named. Like a script, it may import its neighbours."""

from __future__ import annotations

import sys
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


def load_module(path: Path) -> Loaded:
    """The file runs once for each version of its text and of its neighbours'."""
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
    _loaded[file] = Loaded(module, texts | {each: each.read_bytes() for each in sorted(imported)})
    return _loaded[file]


@contextmanager
def _own_neighbours(folder: Path) -> Iterator[list[Path]]:
    """Python keeps one module of each name, so two folders would share the first `helper.py`."""

    def take_out() -> dict[str, ModuleType]:
        names = _neighbours(folder)
        found = [name for name in sys.modules if name.partition(".")[0] in names]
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
    """The names that the folder offers, but for those that qincheck itself runs on."""
    scripts = {file.stem for file in folder.glob("*.py")}
    packages = {entry.name for entry in folder.iterdir() if _is_package(entry)}
    return {
        name
        for name in (scripts | packages) - sys.stdlib_module_names - {"__main__"}
        if not name.startswith("qincheck") and not _is_installed(name)
    }


def _is_package(entry: Path) -> bool:
    return entry.name.isidentifier() and entry.is_dir() and any(entry.glob("*.py"))


def _is_installed(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
