"""The instructions of CPython 3.11 to 3.13 that are understood, each under its name in `dis`.

Those for variables and operators are here, and the rest in `displays` and `control`.
"""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from dis import Instruction
from types import CodeType, FunctionType
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.classes import Instance
from qincheck.paths.tracing.guests import (
    NULL,
    STATE,
    Cell,
    Guest,
    Native,
    Unknown,
    changing,
    memoizing,
)
from qincheck.paths.tracing.operations import attribute, contains, identical, item, operate

MINOR = sys.version_info.minor
_LABELS = ("__doc__", "__name__", "__qualname__")
"""A function's, which can be set since reading them is refused."""
_REFUSED = {
    "STORE_GLOBAL": STATE,
    "DELETE_GLOBAL": STATE,
    "MATCH_CLASS": "it tests a type by `match`",
}


def number(step: Instruction) -> int:
    return step.arg or 0


class Machine(ABC):
    def __init__(self, variables: list[Any], closure: tuple[Cell, ...]) -> None:
        self.stack: list[Any] = []
        self.result: object = NULL
        self.finished = False
        self.members: dict[str, Any] = {}
        """What the body of a class has defined."""
        self.thrown: object = None
        """What a `raise` statement last raised."""
        self._variables, self._closure = variables, closure
        self._names: tuple[str, ...] = ()
        self._handling: object = None

    @abstractmethod
    def lookup(self, name: str) -> object: ...

    @abstractmethod
    def imported(self, name: str, members: object, level: int) -> object: ...

    @abstractmethod
    def function(self, code: CodeType) -> Guest: ...

    @abstractmethod
    def constant(self, place: int) -> Any: ...

    @abstractmethod
    def method_context(self) -> tuple[object, object]:
        """The class and the object that a bare `super()` stands for."""

    @abstractmethod
    def jump(self, offset: int) -> None: ...

    def unknown(self, step: Instruction) -> None:
        raise NotSymbolic(_REFUSED.get(step.opname, f"it uses Python's {step.opname}"))

    def _push(self, *values: object) -> None:
        self.stack += values

    def _take(self, count: int) -> list[Any]:
        start = len(self.stack) - count
        taken, self.stack[start:] = self.stack[start:], []
        return taken

    def _load(self, value: object) -> None:
        if value is NULL:
            raise NotSymbolic("it reads a variable before it is set")
        self.stack.append(value)

    # The stack, variables and constants.

    def NOP(self, step: Instruction) -> None:
        return

    RESUME = PRECALL = EXTENDED_ARG = NOP

    def POP_TOP(self, step: Instruction) -> None:
        self.stack.pop()

    def PUSH_NULL(self, step: Instruction) -> None:
        self._push(NULL)

    RETURN_GENERATOR = PUSH_NULL

    def COPY(self, step: Instruction) -> None:
        self._push(self.stack[-number(step)])

    def SWAP(self, step: Instruction) -> None:
        stack, other = self.stack, -number(step)
        stack[-1], stack[other] = stack[other], stack[-1]

    def LOAD_CONST(self, step: Instruction) -> None:
        self._push(step.argval)

    def LOAD_FAST(self, step: Instruction) -> None:
        self._load(self._variables[number(step)])

    LOAD_FAST_CHECK = LOAD_CLOSURE = LOAD_FAST

    def STORE_FAST(self, step: Instruction) -> None:
        self._variables[number(step)] = self.stack.pop()

    def DELETE_FAST(self, step: Instruction) -> None:
        self.LOAD_FAST(step)
        self.stack[-1] = NULL
        self.STORE_FAST(step)

    def LOAD_FAST_AND_CLEAR(self, step: Instruction) -> None:
        self._push(self._variables[number(step)])
        self._variables[number(step)] = NULL

    def LOAD_FAST_LOAD_FAST(self, step: Instruction) -> None:
        for place in divmod(number(step), 16):
            self._load(self._variables[place])

    def STORE_FAST_STORE_FAST(self, step: Instruction) -> None:
        for place in divmod(number(step), 16):
            self._variables[place] = self.stack.pop()

    def STORE_FAST_LOAD_FAST(self, step: Instruction) -> None:
        stored, loaded = divmod(number(step), 16)
        self._variables[stored] = self.stack.pop()
        self._load(self._variables[loaded])

    def MAKE_CELL(self, step: Instruction) -> None:
        self._variables[number(step)] = Cell(self._variables[number(step)])

    def COPY_FREE_VARS(self, step: Instruction) -> None:
        self._variables[-number(step) :] = self._closure

    def LOAD_DEREF(self, step: Instruction) -> None:
        self._load(self._variables[number(step)].value)

    def STORE_DEREF(self, step: Instruction) -> None:
        cell = self._variables[number(step)]
        changing(cell, first_time=cell.value is NULL)
        cell.value = self.stack.pop()

    def LOAD_GLOBAL(self, step: Instruction) -> None:
        self._push(*[NULL] * (number(step) & 1), self.lookup(step.argval))

    def LOAD_ASSERTION_ERROR(self, step: Instruction) -> None:
        self._push(Native(AssertionError))

    def IMPORT_NAME(self, step: Instruction) -> None:
        level, members = self._take(2)
        self._push(self.imported(step.argval, members, level))

    def IMPORT_FROM(self, step: Instruction) -> None:
        self._push(attribute(self.stack[-1], step.argval))

    # The body of a class.

    def LOAD_BUILD_CLASS(self, step: Instruction) -> None:
        self._push(self.lookup("__build_class__"))

    def SETUP_ANNOTATIONS(self, step: Instruction) -> None:
        self.members["__annotations__"] = {}

    def STORE_NAME(self, step: Instruction) -> None:
        self.members[step.argval] = self.stack.pop()

    def LOAD_NAME(self, step: Instruction) -> None:
        name = step.argval
        self._push(self.members[name] if name in self.members else self.lookup(name))

    def LOAD_CLASSDEREF(self, step: Instruction) -> None:
        self._load(self.members.get(step.argval, self._variables[number(step)].value))

    def LOAD_LOCALS(self, step: Instruction) -> None:
        self._push(Unknown("it uses the variables of a class as a whole"))

    def LOAD_FROM_DICT_OR_DEREF(self, step: Instruction) -> None:
        self.stack.pop()
        self.LOAD_CLASSDEREF(step)

    # Operators, attributes and subscripts.

    def BINARY_OP(self, step: Instruction) -> None:
        self._push(operate(step.argrepr, *self._take(2)))

    def COMPARE_OP(self, step: Instruction) -> None:
        self._push(operate(step.argval, *self._take(2)))

    def IS_OP(self, step: Instruction) -> None:
        self._push(identical(*self._take(2)) != bool(step.arg))

    def CONTAINS_OP(self, step: Instruction) -> None:
        self._push(contains(self.stack.pop(), self.stack.pop()) != bool(step.arg))

    def UNARY_NEGATIVE(self, step: Instruction) -> None:
        self._push(-self.stack.pop())

    def UNARY_POSITIVE(self, step: Instruction) -> None:
        self._push(+self.stack.pop())

    def UNARY_INVERT(self, step: Instruction) -> None:
        self._push(~self.stack.pop())

    def UNARY_NOT(self, step: Instruction) -> None:
        self._push(not self.stack.pop())

    def TO_BOOL(self, step: Instruction) -> None:
        self._push(bool(self.stack.pop()))

    def CALL_INTRINSIC_1(self, step: Instruction) -> None:
        name = step.argrepr.removeprefix("INTRINSIC_")
        if name not in ("UNARY_POSITIVE", "LIST_TO_TUPLE", "STOPITERATION_ERROR"):
            self.unknown(step)
        getattr(self, name, self.NOP)(step)  # Our own generator converts a StopIteration.

    def LOAD_METHOD(self, step: Instruction) -> None:
        self._push(NULL, attribute(self.stack.pop(), step.argval))

    def LOAD_ATTR(self, step: Instruction) -> None:
        is_method = MINOR >= 12 and number(step) & 1
        self._push(*[NULL] * is_method, attribute(self.stack.pop(), step.argval))

    def STORE_ATTR(self, step: Instruction) -> None:
        value, owner = self._take(2)
        if isinstance(owner, Instance):
            owner.assign(step.argval, value)
        elif getattr(owner, "real_type", None) is not FunctionType or step.argval not in _LABELS:
            raise NotSymbolic(STATE)

    def BINARY_SUBSCR(self, step: Instruction) -> None:
        self._push(item(*self._take(2)))

    def BINARY_SLICE(self, step: Instruction) -> None:
        self._push(slice(*self._take(2)))
        self.BINARY_SUBSCR(step)

    def STORE_SUBSCR(self, step: Instruction) -> None:
        value, container, key = self._take(3)
        if not memoizing(container, key, value):
            changing(container)
        container[key] = value

    def STORE_SLICE(self, step: Instruction) -> None:
        self._push(slice(*self._take(2)))
        self.STORE_SUBSCR(step)

    def DELETE_SUBSCR(self, step: Instruction) -> None:
        container, key = self._take(2)
        changing(container)
        del container[key]
