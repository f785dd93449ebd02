"""Stops the program in an image whose Python is not the one that the venv is for.

That Python runs it at start-up. venv.ts appends the call.
"""

import os
import sys


def refuse(wanted: str, hint: str) -> None:
    found = "Python %d.%d: %s" % (*sys.version_info[:2], os.path.realpath(sys.executable))
    message = f"pylaunch: error: the layers are for {wanted}, and this is {found}\nhint: {hint}\n"
    os.write(2, os.fsencode(message))
    os._exit(1)
