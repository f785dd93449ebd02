"""Describes this Python, and the files of the distributions that are installed for it."""

import importlib.metadata
import json
import os
import sys
import sysconfig

distributions = {
    each.metadata["Name"]: {
        str(file): str(file.locate())
        for file in each.files or []
        if file.parts[0] != ".." and file.suffix != ".pyc" and os.path.exists(file.locate())
    }
    for each in importlib.metadata.distributions()
}
python = {
    "executable": os.path.realpath(sys.executable),
    "version": sys.version.split()[0],
    "stdlib": sysconfig.get_path("stdlib"),
    "distributions": distributions,
}
print(json.dumps(python))
