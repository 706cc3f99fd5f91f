"""A mechanism in a form that travels to any worker, with a digest of what it is made from."""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
import threading
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import cloudpickle

from qincheck.errors import InputError
from qincheck.files.reading import Reading
from qincheck.model.parameters import parameter_text
from qincheck.paths.checking.verdicts import Question
from qincheck.registry.modules import load_module
from qincheck.registry.plugins import installed
from qincheck.registry.sources import Source, find_mechanism, load_plugin_file

Pairs = tuple[tuple[str, str], ...]

_PICKLING = threading.Lock()


@dataclass(frozen=True)
class Job:
    """What all cells of one mechanism share."""

    mechanism: str
    address: str
    """The mechanism again, with any file in it made absolute."""
    contents: str
    """A digest of its files, so that rows from before an edit are not taken for current."""
    plugins: tuple[str, ...]
    property: str
    options: Pairs
    time_limit: float
    reading: Reading
    pickled: bytes | None = field(repr=False)
    """A function or a value, which no name finds on a worker."""


def job_of(source: Source, question: Question, time_limit: float, place: int | None) -> Job:
    """`place` tells apart the mechanisms that were not given by name, such as two lambdas."""
    plugins = (*source.plugins, *question.plugins)
    code, address, data = list(plugins), source.text, []
    if place is not None:
        data.append(f"value {place}".encode())
    elif source.text not in installed().mechanisms().entries:
        address = os.path.abspath(source.text)
        if os.path.exists(address):
            data += [Path(address).read_bytes(), *map(str.encode, source.reading.flags)]
        else:
            code.append(address.rpartition(":")[0])
    texts = [text for file in code for text in load_module(Path(file)).texts.values()]
    return Job(
        source.text,
        address,
        hashlib.sha256(b"".join([*texts, *data])).hexdigest(),
        tuple(map(os.path.abspath, plugins)),
        question.property.name,
        tuple((name, parameter_text(value)) for name, value in question.options.items()),
        time_limit,
        source.reading,
        None if place is None else _pickled(source),
    )


@lru_cache(maxsize=8)
def source_of(job: Job) -> Source:
    for file in job.plugins:
        load_plugin_file(file)
    if job.pickled is None:
        return find_mechanism(job.address, job.reading)
    source: Source = pickle.loads(job.pickled)
    return source


def _pickled(source: Source) -> bytes:
    """With the function's own code: a worker may find no module of that name, or another."""
    module = sys.modules.get(getattr(source.mechanism.function, "__module__", None) or "")
    with _PICKLING, ExitStack() as undo:
        if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            undo.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(source))
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(
                f"{source.text} cannot be sent to a worker ({error}); name it as file.py:function"
            ) from None
