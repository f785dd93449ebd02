# Keeps the cache within its limits. Only cold launches pay, and at most once a minute.
import posix
import time

from .base import exists
from .cache import Cache


def tidy(cache: Cache) -> None:
    marker = cache.root + b"/swept"
    try:
        is_due = not exists(marker) or abs(time.time() - posix.stat(marker).st_mtime) > 60
        # With one entry, which is the one just used, there is nothing to sweep.
        kinds = [cache.root + kind for kind in (b"/venvs", b"/trees", b"/apps", b"/stubs")]
        is_due = is_due and sum(len(posix.listdir(each)) for each in kinds if exists(each)) > 1
        if is_due or posix.listdir(cache.root + b"/tmp"):
            from .sweep import collect_leftovers, sweep

            collect_leftovers(cache.root)
            if is_due and sweep(cache):
                open(marker, "wb").close()
    except OSError:
        pass  # The launch does not depend on this.
