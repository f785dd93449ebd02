import os
import sys

assert "/pylaunch-v" in sys.prefix, sys.prefix
assert "host_tools/python/lib/" in os.__file__, os.__file__
assert os.path.realpath(sys.executable).endswith("host_tools/python/bin/python3")
