from .cache import CACHE_FOLDER
from .files import absolute, checksum, exists, name_of, real_folder
from .shell import Request


def prefer_prepared(request: Request, venv: bytes, identity: bytes) -> bytes:
    # A launch first looks in the named folder, even if it could not write there.
    if not request.named_cache or not exists(absolute(request.named_cache) + CACHE_FOLDER):
        return venv
    root = real_folder(request.named_cache) + CACHE_FOLDER
    label = name_of(venv).rpartition(b"-")[0]
    prepared = b"%s/venvs/%s-%s" % (root, label, checksum(root + identity))
    return prepared if exists(prepared) else venv
