"""The arguments are parts of the first and of the last directory on the library path."""

import os
import sys

from extension import deep

assert deep.ANSWER == 42
directories = [each.partition(".runfiles")[2] for each in os.environ["LD_LIBRARY_PATH"].split(":")]
ours = [directory for directory in directories if directory]
assert sys.argv[1] in ours[0] and ours[-1].endswith(sys.argv[2]), ours
