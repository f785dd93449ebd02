"""Two wheels and first-party code share `cloud`, although Bazel gives each an __init__.py."""

import sys
from importlib import metadata

from cloud import auth, billing, storage

assert [auth.NAME, billing.NAME, storage.NAME] == ["auth", "billing", "storage"]
assert auth.__file__.startswith(sys.prefix), auth.__file__
assert metadata.version("cloud-storage") == "1.0"
