"""`python3 FILE` starts here, and hands over to the shell head with this Python as the host's."""

import os
import signal
import sys

SHELL = ["/bin/bash", "-p"] if os.path.exists("/bin/bash") else ["/bin/sh"]

# Python ignores these, and a program that it execs would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
os.environ["PYLAUNCH_APP_PYTHON"] = sys.executable
os.execv(SHELL[0], [*SHELL, os.path.abspath(os.path.dirname(__file__)), *sys.argv[1:]])
