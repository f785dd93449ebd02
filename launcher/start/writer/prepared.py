from .cache import CACHE_FOLDER, Cache
from .files import absolute, exists, real_folder
from .shell import Request


def prefer_prepared(request: Request, cache: Cache, entry: bytes) -> bytes:
    # A launch first looks in the named folder, even if it could not write there.
    prepared = absolute(request.named_cache) + CACHE_FOLDER + entry[len(cache.root) :]
    return real_folder(prepared) if request.named_cache and exists(prepared) else entry
