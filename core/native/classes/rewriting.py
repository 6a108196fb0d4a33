"""Turns a user's function into one that numba can type, or says at which line it cannot.

It works on bytecode and on numba's statements, since a class from a notebook or from another
process may have no source, and a file may have been edited since it was imported.
"""

import dis
import inspect
import math
import operator
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core import ir, ir_utils

from ...decisions import BLUEPRINTS, name_key
from ...errors import InputError, nearest
from .arithmetic import EXACT_IN_NUMPY, ROUNDS_OTHERWISE, power, real_power, total
from .values import Name, SelfType

_STAND_INS: dict[Any, Any] = {sum: total, pow: power, math.pow: real_power}
_AFTER_SUPER = ("LOAD_METHOD", "LOAD_ATTR", "LOAD_SUPER_ATTR")


def refusal(kind: SelfType, file: str, line: int | None, reason: str) -> InputError:
    """The error for a line that cannot be compiled."""
    name = BLUEPRINTS[kind.code].kind.__name__
    mend = 'Mend the line. Or run the class as Python: remove @compiled, or use engine="mesa".'
    return InputError.at(f"{file}, line {line}", f"{name} cannot be compiled: {reason} {mend}")


def without_super(function: Any, kind: type) -> Any:
    """A function in which each `super().method(...)` calls a global with `self`."""
    code, namespace = function.__code__, dict(function.__globals__)
    if "__class__" not in code.co_freevars:
        return function
    owner = function.__closure__[code.co_freevars.index("__class__")].cell_contents
    raw, names, steps = bytearray(code.co_code), list(code.co_names), [*dis.get_instructions(code)]
    load_self = "LOAD_DEREF" if code.co_varnames[0] in code.co_cellvars else "LOAD_FAST"
    for at, step in enumerate(steps):
        if (step.opname, step.argval) == ("LOAD_GLOBAL", "super"):
            last = next(n for n in range(at, len(steps)) if steps[n].opname in _AFTER_SUPER)
            names.append(f"super().{steps[last].argval}")
            namespace[names[-1]] = getattr(super(owner, kind), steps[last].argval, None)
            raw[step.offset + 1] = 2 * (len(names) - 1)
            start, end = steps[at + 1].offset, steps[last + 1].offset
            padding = [dis.opmap["NOP"], 0] * ((end - start) // 2 - 1)
            raw[start:end] = [dis.opmap[load_self], 0, *padding]
    code = code.replace(co_code=bytes(raw), co_names=tuple(names))
    return FunctionType(code, namespace, None, function.__defaults__, function.__closure__)


class Rewriter:
    """Rewrites one function's statements. `compiled` gives what to call for another function."""

    def __init__(self, state: Any, kind: SelfType, compiled: Callable[[Any], Any]) -> None:
        self._state, self._kind, self._compiled = state, kind, compiled
        self._blueprint, self._ir = BLUEPRINTS[kind.code], state.func_ir
        self._sources: Any = ir_utils.build_definitions(self._ir.blocks)

    def rewrite(self) -> None:
        """Drop the log, and resolve methods, constants, names and powers."""
        self._drop_logging()
        for block in self._ir.blocks.values():
            block.body = [new for old in block.body for new in self._statements(old, block.scope)]
        self._ir._definitions = ir_utils.build_definitions(self._ir.blocks)

    def _refuse(self, node: Any, reason: str) -> InputError:
        return refusal(self._kind, node.loc.filename, node.loc.line, reason)

    def _source(self, value: Any) -> Any:
        """What a variable was set to, if it was set only once."""
        while isinstance(value, ir.Var) and len(found := self._sources.get(value.name, ())) == 1:
            value = found[0]
        return value

    def _own(self, value: Any) -> str | None:
        """The attribute of `self` that an expression reads."""
        value = self._source(value)
        is_read = isinstance(value, ir.Expr) and value.op == "getattr"
        return value.attr if is_read and self._is_self(value.value) else None

    def _is_self(self, variable: Any) -> bool:
        source = self._source(variable)
        return isinstance(source, ir.Arg) and self._state.args[source.index] == self._kind

    def _drop_logging(self) -> None:
        """`self.log(...)` goes, with all that only serves to make its arguments."""
        blocks, dead = self._ir.blocks.values(), set()
        for line in (line for block in blocks for line in block.find_insts(ir.Assign)):
            if getattr(line.value, "op", None) == "call" and self._own(line.value.func) == "log":
                dead |= {each.name for each in line.value.list_vars()}
                line.value = ir.Const(None, line.loc)
        while dead:
            lines = [line for block in blocks for line in block.body]
            read = {v.name for line in lines for v in _read_by(line)}
            spare, dead = {name for name in dead - read if name.startswith("$")}, set()
            for block in blocks:
                for line in [each for each in block.find_insts(ir.Assign)]:  # noqa: C416
                    is_call = getattr(line.value, "op", None) == "call"
                    acts = is_call and self._own(line.value.func) is not None
                    if line.target.name in spare and not acts:
                        dead |= {each.name for each in _read_by(line)}
                        block.body = [each for each in block.body if each is not line]

    def _statements(self, line: Any, scope: Any) -> Iterator[Any]:
        def call(function: Any, *arguments: Any) -> Iterator[Any]:
            callee = scope.redefine("$callee", line.loc)
            yield ir.Assign(ir.Global("callee", function, line.loc), callee, line.loc)
            value = ir.Expr.call(callee, list(arguments), (), line.loc)
            yield ir.Assign(value, line.target, line.loc)

        if isinstance(line, ir.SetAttr) and self._is_self(line.target):
            self._check_write(line)
        if not isinstance(line, ir.Assign):
            yield line
            return
        value: Any = line.value
        operation = getattr(value, "op", None)
        if operation == "build_map":
            raise self._refuse(line, "the fast engine has no dictionaries, so use a list.")
        if operation in ("binop", "inplace_binop") and value.fn in (operator.pow, operator.ipow):
            yield from call(power, value.lhs, value.rhs)
        elif operation == "build_list" and self._is_zero(value.items):
            # `[0] * n` is mostly filled with reals, which a list of whole numbers would cut.
            zero = scope.redefine("$zero", line.loc)
            yield ir.Assign(ir.Const(0.0, line.loc), zero, line.loc)
            yield ir.Assign(ir.Expr.build_list([zero], line.loc), line.target, line.loc)
        elif operation == "getattr" and isinstance(member := self._member(value), property):
            yield from call(self._compiled(member.fget), value.value)
        else:
            if operation == "call" and inspect.isfunction(self._member(value.func)):
                value.args = [self._source(value.func).value, *value.args]
            yield ir.Assign(self._resolved(value), line.target, line.loc)

    def _is_zero(self, items: list[Any]) -> bool:
        source = self._source(items[0]) if len(items) == 1 else None
        return isinstance(source, ir.Const) and repr(source.value) == "0"

    def _member(self, value: Any) -> Any:
        return self._blueprint.members.get(self._own(value) or "")

    def _check_write(self, line: Any) -> None:
        name, fields = line.attr, self._blueprint.fields
        if isinstance(fields.get(name), tuple):
            raise self._refuse(line, f"self.{name} has a fixed length, so set its items.")
        if name not in fields:
            example = f"`{name}: float = 0.0`"
            raise self._refuse(line, f"self.{name} is no field of its own, such as {example}.")

    def _resolved(self, value: Any) -> Any:
        if isinstance(value, ir.Global | ir.FreeVar | ir.Const):
            constant = self._constant(value.value, value)
            return value if constant is value.value else ir.Global("constant", constant, value.loc)
        if getattr(value, "op", None) != "getattr":
            return value
        name, members = value.attr, self._blueprint.members
        if self._is_self(value.value):
            if name in members:
                member = getattr(members[name], "__func__", members[name])
                return ir.Global(name, self._constant(member, value), value.loc)
            if name not in (known := self._kind.readable()):
                near = nearest(name, [*known, *members]) if name not in ("rng", "model") else None
                hint = f' Did you mean "{near}"?' if near else ""
                raise self._refuse(value, f"the fast engine has no self.{name}.{hint}")
            return value
        source = self._source(value.value)
        module = source.value if isinstance(source, ir.Global | ir.FreeVar) else None
        is_inexact = module is np and name not in EXACT_IN_NUMPY
        if is_inexact or name in ROUNDS_OTHERWISE:
            raise self._refuse(value, f"{name} would not give the Mesa engine's numbers.")
        if isinstance(module, ModuleType) and hasattr(module, name):
            return ir.Global(name, self._constant(getattr(module, name), value), value.loc)
        return value

    def _constant(self, value: Any, node: Any) -> Any:
        """A value that the function names, as compiled code takes it."""
        if isinstance(value, str):
            return Name(name_key(value))
        if type(value) in (tuple, list, set, frozenset) and len(value):
            return tuple(self._constant(each, node) for each in value)
        owner = getattr(value, "__self__", None)
        home = type(owner).__module__ if not isinstance(owner, ModuleType | None) else ""
        if "random" in home.split("."):
            raise self._refuse(node, "the fast engine gives a class no random numbers.")
        function = getattr(value, "py_func", value)
        if isinstance(function, FunctionType):
            return self._compiled(function)
        return _STAND_INS.get(value, value) if inspect.isbuiltin(value) else value


def _read_by(line: Any) -> list[Any]:
    if not isinstance(line, ir.Assign):
        return line.list_vars()
    if isinstance(line.value, ir.Var):
        return [line.value]
    return line.value.list_vars() if isinstance(line.value, ir.Expr) else []


def check_writes(state: Any, kind: SelfType) -> None:
    """Once types are known: no field or list may be given a number that it would have to cut."""
    for block in state.func_ir.blocks.values():
        for line in block.find_insts((ir.SetItem, ir.StaticSetItem)):
            held = getattr(state.typemap[line.target.name], "dtype", None)
            is_real = isinstance(state.typemap[line.value.name], types.Float)
            if is_real and isinstance(held, types.Integer | types.Boolean):
                reason = "a list of whole numbers is given a real. Start it with 0.0 for 0."
                raise refusal(kind, line.loc.filename, line.loc.line, reason)
        for line in block.find_insts(ir.SetAttr):
            if state.typemap[line.target.name] != kind:
                continue
            held = BLUEPRINTS[kind.code].fields.get(line.attr)
            given = types.unliteral(state.typemap[line.value.name])
            fits = {float: types.Number, int: types.Integer}.get(type(held), types.Boolean)
            if held is None or not isinstance(given, fits | types.Boolean):
                reason = f"self.{line.attr} is declared as {type(held).__name__}, and gets {given}."
                raise refusal(kind, line.loc.filename, line.loc.line, reason)
