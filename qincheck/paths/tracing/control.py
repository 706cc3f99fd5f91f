"""The instructions for jumps, calls and exceptions."""

from __future__ import annotations

from dis import Instruction
from io import StringIO
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.classes import Class
from qincheck.paths.tracing.foreign import Foreign
from qincheck.paths.tracing.guests import NULL, Guest, Native
from qincheck.paths.tracing.library import Suppressing
from qincheck.paths.tracing.machine import MINOR, Machine, number
from qincheck.paths.tracing.operations import attribute
from qincheck.paths.tracing.typetests import is_instance

_FUNCTION_PARTS = {8: "closure", 4: "annotations", 2: "named_defaults", 1: "defaults"}


class Control(Machine):
    # Jumps and loops.

    def JUMP_FORWARD(self, step: Instruction) -> None:
        self.jump(step.argval)

    JUMP_BACKWARD = JUMP_BACKWARD_NO_INTERRUPT = JUMP_FORWARD

    def POP_JUMP_IF_TRUE(self, step: Instruction) -> None:
        value, wanted = self.stack.pop(), step.opname.partition("_IF_")[2]
        if "NONE" in wanted:
            jumps = (value is None) == (wanted == "NONE")
        else:
            jumps = bool(value) == (wanted == "TRUE")
        if jumps:
            self.jump(step.argval)

    POP_JUMP_IF_FALSE = POP_JUMP_IF_NONE = POP_JUMP_IF_NOT_NONE = POP_JUMP_IF_TRUE
    POP_JUMP_FORWARD_IF_TRUE = POP_JUMP_FORWARD_IF_FALSE = POP_JUMP_IF_TRUE
    POP_JUMP_FORWARD_IF_NONE = POP_JUMP_FORWARD_IF_NOT_NONE = POP_JUMP_IF_TRUE
    POP_JUMP_BACKWARD_IF_TRUE = POP_JUMP_BACKWARD_IF_FALSE = POP_JUMP_IF_TRUE
    POP_JUMP_BACKWARD_IF_NONE = POP_JUMP_BACKWARD_IF_NOT_NONE = POP_JUMP_IF_TRUE

    def JUMP_IF_TRUE_OR_POP(self, step: Instruction) -> None:
        if bool(self.stack[-1]) == ("TRUE" in step.opname):
            self.jump(step.argval)
        else:
            self.stack.pop()

    JUMP_IF_FALSE_OR_POP = JUMP_IF_TRUE_OR_POP

    def GET_ITER(self, step: Instruction) -> None:
        self._push(iter(self.stack.pop()))

    def FOR_ITER(self, step: Instruction) -> None:
        self._push(next(self.stack[-1], NULL))
        if self.stack[-1] is NULL:
            self._take(2 if MINOR == 11 else 0)
            self.jump(step.argval)

    def END_FOR(self, step: Instruction) -> None:
        self._take(2 if MINOR == 12 else 1)

    # Functions. The versions put the NULL on either side of what is called.

    def MAKE_FUNCTION(self, step: Instruction) -> None:
        function = self.function(self.stack.pop())
        for flag, part in _FUNCTION_PARTS.items():
            if number(step) & flag:
                setattr(function, part, self.stack.pop())
        self._push(function)

    def SET_FUNCTION_ATTRIBUTE(self, step: Instruction) -> None:
        value, function = self._take(2)
        setattr(function, _FUNCTION_PARTS[number(step)], value)
        self._push(function)

    def KW_NAMES(self, step: Instruction) -> None:
        self._names = self.constant(number(step))

    def CALL_KW(self, step: Instruction) -> None:
        self._names = self.stack.pop()
        self.CALL(step)

    def CALL(self, step: Instruction) -> None:
        names, self._names = self._names, ()
        named = dict(zip(names, self._take(len(names)), strict=True))
        self._call(self._take(number(step) + 2 - len(names)), named)

    def CALL_FUNCTION_EX(self, step: Instruction) -> None:
        named = self.stack.pop() if number(step) & 1 else {}
        arguments = list(self.stack.pop())
        self._call(self._take(2) + arguments, named)

    def _call(self, values: list[Any], named: dict[str, object]) -> None:
        function, *arguments = (value for value in values if value is not NULL)
        if not isinstance(function, Guest) or not callable(function):
            raise TypeError("what it calls is not a function")
        if isinstance(function, Class) and function.real is super and not arguments:
            arguments = list(self.method_context())
        self._push(function(*arguments, **named))

    def LOAD_SUPER_ATTR(self, step: Instruction) -> None:
        function, *context = self._take(3)
        is_builtin = isinstance(function, Class) and function.real is super
        self._call([function, *(context if is_builtin or number(step) & 2 else ())], {})
        self._push(*[NULL] * (number(step) & 1), attribute(self.stack.pop(), step.argval))

    def RETURN_VALUE(self, step: Instruction) -> None:
        self.result, self.finished = self.stack.pop(), True

    def RETURN_CONST(self, step: Instruction) -> None:
        self.result, self.finished = step.argval, True

    def YIELD_VALUE(self, step: Instruction) -> None:
        self.result, self.stack[-1] = self.stack[-1], None

    GET_YIELD_FROM_ITER = GET_ITER

    def SEND(self, step: Instruction) -> None:
        """Only `None` is ever sent, since a generator's methods are not followed."""
        try:
            self.stack[-1] = next(self.stack[-2])
        except StopIteration as end:
            self.stack[-1] = end.value
            if MINOR == 11:
                self.END_SEND(step)
            self.jump(step.argval)

    def END_SEND(self, step: Instruction) -> None:
        del self.stack[-2]

    # Exceptions.

    def BEFORE_WITH(self, step: Instruction) -> None:
        manager = self.stack.pop()
        if isinstance(manager, Suppressing):
            self._push(Native(manager.swallows), None)
        elif isinstance(manager, Foreign) and isinstance(manager.real, StringIO):
            self._push(Native(lambda *_: manager.real.close()), manager)
        else:
            raise NotSymbolic("it has a `with` block that is not followed")

    def WITH_EXCEPT_START(self, step: Instruction) -> None:
        self._push(self.stack[-4](None, self.stack[-1], None))

    def RAISE_VARARGS(self, step: Instruction) -> None:
        error, *cause = self._take(number(step)) or [self._handling]
        error = error() if isinstance(error, Class | Native) else error
        if not all(isinstance(each, Exception) for each in (error, *filter(None, cause))):
            raise NotSymbolic("it raises something that is not followed")
        self.thrown = error
        raise error

    def RERAISE(self, step: Instruction) -> None:
        raise self.stack.pop()

    def PUSH_EXC_INFO(self, step: Instruction) -> None:
        self.stack.insert(-1, self._handling)
        self._handling = self.stack[-1]

    def POP_EXCEPT(self, step: Instruction) -> None:
        self._handling = self.stack.pop()

    def CHECK_EXC_MATCH(self, step: Instruction) -> None:
        self._push(is_instance(self.stack[-2], self.stack.pop()))
