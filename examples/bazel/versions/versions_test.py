"""The lock picks the second version, although the first comes first."""

import os
from importlib import metadata

import proto

assert proto.VERSION == "2.0"
assert [each.version for each in metadata.distributions(name="proto")] == ["2.0"]
assert os.environ["GREETING"] == "$not expanded"
