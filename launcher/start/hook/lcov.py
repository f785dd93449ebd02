"""Collects coverage for `bazel coverage`: one lcov file for each launch, with all its children."""

from __future__ import annotations

import atexit
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile

from . import config
from .measuring import open_coverage, start_measuring
from .places import in_runfiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

# Names the directory with the job and the data of the launch that a child belongs to.
VARIABLE = "PYLAUNCH_COVERAGE"
REPORT = "import _pylaunch_site, sys; _pylaunch_site.load('lcov').write_report(*sys.argv[1:])"
MAX_SHOWN = 300


def run_with_coverage(tool: str, run_program: "Callable[[], None]") -> None:
    """Measures in this process, so that the program keeps its PID and its signals."""
    reports, pid = os.path.abspath(os.environ["COVERAGE_DIR"]), os.getpid()
    job = {
        # A toolchain's tool is coverage/__main__.py.
        "package_root": os.path.dirname(os.path.dirname(find_tool(tool))),
        "cwd": os.getcwd(),
        "instrumented": instrumented_files(),
    }
    os.makedirs(reports, exist_ok=True)
    scratch = tempfile.mkdtemp(prefix=".pylaunch-", dir=reports)
    with open(scratch + "/job", "w") as file:
        json.dump(job, file)
    environment = {name: value for name, value in os.environ.items() if name != VARIABLE}
    finish = start_measuring(scratch)
    os.environ[VARIABLE] = scratch

    def report() -> None:
        finish()
        # A forked child may come here too.
        if os.getpid() != pid:
            return
        output = f"{reports}/pylcov_{pid}_{os.path.basename(scratch)[1:]}.dat"
        command = [sys.executable, "-c", REPORT, scratch, output]
        done = subprocess.run(command, env=environment, input=b"", capture_output=True)
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip()[-MAX_SHOWN:]
            print(f"pylaunch: warning: {tool} wrote no lcov: {said}", file=sys.stderr)
        shutil.rmtree(scratch, ignore_errors=True)

    # By then the program's threads have ended, and its own exit handlers have run.
    atexit.register(report)
    run_program()


def measure_child() -> None:
    # A launcher's own runner starts a measurement of its own, and the parent may have ended.
    is_runner = sys.argv[0].endswith("/_pylaunch_site/run.py") and any(sys.argv[1:2])
    if not is_runner and os.path.exists(os.environ[VARIABLE] + "/job"):
        try:
            atexit.register(start_measuring(os.environ[VARIABLE]))
        except (ImportError, SyntaxError):
            pass  # The tool does not run on this child's Python.


def write_report(scratch: str, output: str) -> None:
    """Runs in a process of its own, which nothing that the program did can disturb."""
    with open(scratch + "/job") as file:
        os.chdir(json.load(file)["cwd"])
    coverage, instrumented = open_coverage(scratch)
    from coverage.exceptions import CoverageException, NoDataError  # type: ignore

    coverage.combine([scratch])
    omitted = (coverage.get_option("run:omit") or []) + (coverage.get_option("report:omit") or [])
    try:
        coverage.lcov_report(outfile=scratch + "/lcov", omit=[*omitted, "*/_pylaunch_site/*"])
    except NoDataError:
        return
    except CoverageException as error:
        sys.exit(str(error))
    report = scratch + "/lcov"
    with open(report, encoding="utf-8") as raw, open(output, "w", encoding="utf-8") as out:
        is_wanted = True
        for line in raw:
            if line.startswith("SF:"):
                name = instrumented.get(os.path.abspath(line[len("SF:") :].rstrip("\n")))
                is_wanted = name is not None or not instrumented
                line = f"SF:{name}\n" if name else line
            if is_wanted:
                out.write(line)


def find_tool(tool: str) -> str:
    found = os.path.join(in_runfiles(b""), tool) if "/" in tool else shutil.which(tool)
    if found and os.path.exists(os.path.normpath(found)):
        return os.path.normpath(found)
    sys.exit(
        f"pylaunch: error: cannot find the coverage tool: {found or tool}\n"
        "hint: correct coverage_tool in the Python toolchain, or PYTHON_COVERAGE"
    )


def instrumented_files() -> dict[str, str]:
    """Maps the paths of runfiles to those that Bazel knows."""
    manifest = os.environ.get("COVERAGE_MANIFEST", "")
    if not os.path.isfile(manifest):
        return {}
    with open(manifest, encoding="utf-8", errors="surrogateescape") as lines:
        names = [line.strip() for line in lines if line.strip().endswith(".py")]
    files = {}
    for name in names:
        short = re.sub(r"^external/", "../", re.sub(r"^bazel-out/[^/]+/bin/", "", name))
        directory, file = os.path.split(os.path.join(in_runfiles(config["workspace"]), short))
        files[os.path.join(os.path.realpath(directory), file)] = name
    return {path: name for path, name in files.items() if os.path.exists(path)}
