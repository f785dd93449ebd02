"""Spares pytest most of the work of rewriting its plugins' assertions.

pytest parses, rewrites and compiles every module of a plugin, and a sandbox never keeps the result.
But only a function with an `assert` comes out differently. So this takes the build's bytecode, and
has pytest rewrite just those functions. Wherever that is not plainly right, pytest does it all.
"""

from __future__ import annotations

import ast
import builtins
import dis
import re
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import cache_from_source
from inspect import CO_NEWLOCALS
from types import CodeType, ModuleType
from typing import Any, Iterator

import pytest
from _pytest.assertion import rewrite

from .environment import HOOK

# It also matches some strings and comments, which only costs time.
MAY_ASSERT = re.compile(rb"(?:^|[:;])\s*assert\b")
# Lambdas, annotations and type parameters have code too, but no lines of their own.
DEFINITION = re.compile(rb"^\s*(?:async +)?def +(\w+)\(")
# Rewritten code expects these, and pytest's own would import them.
HELPERS = {"@py_builtins": builtins, "@pytest_ar": rewrite}
LOAD_CONST = dis.opmap["LOAD_CONST"]


def reuse_build_bytecode() -> None:
    read_cached: Any = getattr(rewrite, "_read_pyc", None)
    if not HOOK or not read_cached:
        return
    ready: dict[str, CodeType] = {}

    def create_module(hook: Any, spec: ModuleSpec) -> ModuleType | None:
        code = rewrite_sparingly(spec, hook.config)
        if not code:
            return None
        ready[str(spec.origin)] = code
        module = ModuleType(spec.name)
        vars(module).update(HELPERS)
        return module

    def read_ready(source: object, *others: Any) -> Any:
        return ready.pop(str(source), None) or read_cached(source, *others)

    setattr(rewrite.AssertionRewritingHook, "create_module", create_module)
    setattr(rewrite, "_read_pyc", read_ready)


def rewrite_sparingly(spec: ModuleSpec, config: pytest.Config) -> CodeType | None:
    assert HOOK
    path = str(spec.origin)
    loader = SourceFileLoader(spec.name, path)
    if not HOOK.load("packs").find_in_packs(loader, cache_from_source(path)):
        return None
    try:
        plain, source = loader.get_code(spec.name), loader.get_data(path)
        if not plain or b"assert" not in source:
            return plain
        return rewrite_functions(plain, source, path, config)
    except SyntaxError:
        return None


def rewrite_functions(
    plain: CodeType, source: bytes, path: str, config: pytest.Config
) -> CodeType | None:
    lines = source.splitlines()
    asserts = {at for at, line in enumerate(lines) if b"assert" in line and MAY_ASSERT.search(line)}
    if not asserts:
        return plain
    wanted = set()
    # A `finally` block is compiled twice, so a function may be found twice.
    for function, span in dict(find_functions(plain, lines)).items():
        if asserts.isdisjoint(span):
            # The other functions keep their line numbers and all that their code depends on.
            indent = lines[span.start][: -len(lines[span.start].lstrip())]
            lines[span.start : span.stop] = [indent + b"pass"] + [b""] * (len(span) - 1)
        else:
            asserts.difference_update(span)
            wanted.add(place_of(function))
    if asserts:
        return None
    reduced = b"\n".join(lines) + b"\n"
    tree = ast.parse(reduced, path)
    rewrite.rewrite_asserts(tree, reduced, path, config)
    module = compile(tree, path, "exec", dont_inherit=True)
    rewritten = {place_of(code): code for code in outer_code(module) if place_of(code) in wanted}
    is_understood = {name for name in module.co_names if "@" in name} == HELPERS.keys()
    return splice(plain, rewritten) if is_understood and rewritten.keys() == wanted else None


def find_functions(scope: CodeType, lines: list[bytes]) -> Iterator[tuple[CodeType, range]]:
    """Yields each function of a module or its classes, with the indexes of its lines.

    Only from Python 3.11 does bytecode tell where a function ends. Before, this yields nothing.
    """
    positions: Any = getattr(scope, "co_positions", list)()
    extension = 0
    instructions = zip(scope.co_code[::2], scope.co_code[1::2], positions)
    for opcode, low_byte, (first, last, _, _) in instructions:
        argument = extension | low_byte
        extension = argument << 8 if opcode == dis.EXTENDED_ARG else 0
        code = scope.co_consts[argument] if opcode == LOAD_CONST else None
        if not isinstance(code, CodeType) or not last:
            continue
        if not code.co_flags & CO_NEWLOCALS:
            yield from find_functions(code, lines)
        elif DEFINITION.findall(lines[first - 1]) == [code.co_name.encode()]:
            yield code, range(code.co_firstlineno - 1, last)


def outer_code(scope: CodeType) -> Iterator[CodeType]:
    """Yields the code in a module or its classes, but none that is inside a function."""
    for code in scope.co_consts:
        if isinstance(code, CodeType):
            yield from [code] if code.co_flags & CO_NEWLOCALS else outer_code(code)


def splice(scope: CodeType, functions: dict[tuple[str, int], CodeType]) -> CodeType:
    def replace(constant: object) -> object:
        if not isinstance(constant, CodeType):
            return constant
        if constant.co_flags & CO_NEWLOCALS:
            return functions.get(place_of(constant), constant)
        return splice(constant, functions)

    return scope.replace(co_consts=tuple(map(replace, scope.co_consts)))


def place_of(code: CodeType) -> tuple[str, int]:
    return code.co_name, code.co_firstlineno
