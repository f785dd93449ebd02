"""Chooses the cache directory for a cold launch: the usual one, or one in the temp directory."""

import posix

from .cache import CACHE_DIRECTORY, Cache
from .files import USER, absolute, ensure_private_directory, exists, is_private_directory, parent
from .files import real_directory, to_bytes
from .shell import Refusal, Request

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

PREPARE = posix.environ.get(b"PYLAUNCH_PREPARE", b"")
IS_SHARING = PREPARE not in (b"", b"private", b"name")
TEMP_BASE = b""
GROUP_MAY_PASS, OTHERS_MAY_PASS = 0o010, 0o001


def in_cache(request: Request, program: bytes, use: "Callable[[Cache], bytes]") -> bytes:
    """Calls `use` with the first cache that works, and returns its answer.

    If other users can reach the file `program`, root may start it and then drop its privileges, so
    they have to reach the venv too.
    """
    posix.umask(0o022)
    if any(name.startswith(b"PYLAUNCH_CACHE_MAX_") for name in posix.environ):
        from .prune import limits_from_environment

        # A wrong limit is refused now, and not on the day when cache pruning is due.
        limits_from_environment()
    is_passable = USER == 0 and is_reachable_without_root(program)
    bases = list_bases(request.named_cache, is_passable)
    failures = []
    # A directory that is mounted noexec gets a second turn, after the others.
    attempts = [(base, len(bases) > 1) for base in bases]
    for base, needs_programs in attempts:
        try:
            cache = open_cache(request, base, is_passable)
            if needs_programs and not cache.allows_programs:
                attempts.append((base, False))
                continue
            answer = use(cache)
            # A sandboxed test always has a new cache, in which there is nothing to remove.
            if not cache.is_new:
                from .tidy import tidy

                tidy(cache)
            return answer
        except OSError as error:
            path = error.filename or base or request.temp_directory
            failures.append(b"%s: %s" % (to_bytes(str(error.strerror)), path))
    raise Refusal(
        b"cannot write to any cache directory: " + b"; ".join(failures),
        b"set PYLAUNCH_CACHE to a directory with free space that only this user can write to",
    )


def list_bases(named: bytes, is_passable: bool) -> "list[bytes]":
    """Returns the directories to try, in order."""
    if not named:
        return [TEMP_BASE]
    if IS_SHARING:
        return [named]
    is_chosen = any(map(posix.environ.get, (b"PYLAUNCH_CACHE", b"RULES_PYTHON_EXTRACT_ROOT")))
    # Root's home is closed to the user that the program may become.
    is_closed = is_passable and not (is_chosen or is_reachable_without_root(absolute(named)))
    return [TEMP_BASE] if is_closed else [named, TEMP_BASE]


def open_cache(request: Request, base: bytes, is_passable: bool) -> Cache:
    if base == TEMP_BASE:
        from .bases import ensure_temp_base

        directory = ensure_temp_base(absolute(request.temp_directory))
    else:
        directory = ensure_named_base(absolute(base))
    root = real_directory(directory) + CACHE_DIRECTORY
    if b":" in root or b";" in root:
        raise OSError(0, "PATH has no way to escape a colon or a semicolon", root)
    cache = Cache(root, request.pid)
    cache.is_passable = is_passable
    cache.unusable_base = request.named_cache if base == TEMP_BASE else None
    if is_passable:
        from .sharing import let_others_pass

        let_others_pass(cache)
    return cache


def ensure_named_base(base: bytes) -> bytes:
    if not exists(base) and is_private_directory(parent(base)):
        ensure_private_directory(base)
    elif not is_private_directory(base):
        from .bases import ensure_shared_base

        ensure_shared_base(base)
    return base


def is_reachable_without_root(path: bytes) -> bool:
    while path != b"/":
        path = parent(path)
        status = exists(path) and posix.stat(path)
        if status and status.st_uid == 0:
            if not status.st_mode & (OTHERS_MAY_PASS | (GROUP_MAY_PASS if status.st_gid else 0)):
                return False
    return True
