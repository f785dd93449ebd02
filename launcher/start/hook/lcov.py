"""Collects coverage for `bazel coverage`: one lcov file for each process."""

from __future__ import annotations

import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile

from . import config
from .places import in_runfiles

# Run as a script, the tool would have its own folder first, where types.py hides the real one.
RUN_TOOL = """import sys
sys.path[:] = filter(None, sys.path)
import runpy
runpy.run_path(sys.argv.pop(1), run_name="__main__")"""

program_path = list(sys.path)


def run_with_coverage(tool: str, command: list[str]) -> None:
    """Runs the tool in this process, so that the program keeps its PID and its signals."""
    script = _find_tool(tool)
    # A toolchain's tool is coverage/__main__.py; the binary's own coverage, if any, comes first.
    package_root = os.path.dirname(os.path.dirname(script))
    sys.path.append(package_root)
    program_path[:] = sys.path
    instrumented = _instrumented_files()
    reports, cwd, pid = os.path.abspath(os.environ["COVERAGE_DIR"]), os.getcwd(), os.getpid()
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    os.makedirs(reports, exist_ok=True)
    scratch = tempfile.mkdtemp(prefix=".pylaunch-", dir=reports)
    settings = "--rcfile=" + _write_settings(scratch, instrumented)
    try:
        sys.argv[:] = [script, "run", settings, *command]
        runpy.run_path(script, run_name="__main__")
    finally:
        # A forked child passes through here too, and shares the parent's data file.
        if os.getpid() == pid:
            raw = os.path.join(scratch, "lcov")
            convert = [sys.executable, "-c", RUN_TOOL, script, "lcov", settings, "-o", raw]
            result = subprocess.run(
                convert, cwd=cwd, env=environment, stdin=subprocess.DEVNULL, capture_output=True
            )
            if os.path.exists(raw):
                output = os.path.join(reports, f"pylcov_{pid}_{scratch[-8:]}.dat")
                _rename_sources(raw, output, instrumented, cwd)
            elif b"No data" not in result.stdout + result.stderr:
                said = (result.stdout + result.stderr).decode(errors="replace").strip()[-300:]
                print(f"pylaunch: warning: {script} wrote no lcov: {said}", file=sys.stderr)
            shutil.rmtree(scratch, ignore_errors=True)


def _find_tool(tool: str) -> str:
    found = os.path.join(in_runfiles(b""), tool) if "/" in tool else shutil.which(tool)
    if found and os.path.exists(os.path.normpath(found)):
        return os.path.normpath(found)
    sys.exit(
        f"pylaunch: error: cannot find the coverage tool: {found or tool}\n"
        "hint: correct coverage_tool in the Python toolchain, or PYTHON_COVERAGE"
    )


def _instrumented_files() -> dict[str, str]:
    """Maps real paths, which the tool reports, to the paths that Bazel knows."""
    manifest = os.environ.get("COVERAGE_MANIFEST", "")
    if not os.path.isfile(manifest):
        return {}
    with open(manifest, encoding="utf-8", errors="surrogateescape") as lines:
        names = [line.strip() for line in lines if line.strip().endswith(".py")]
    workspace = in_runfiles(config["workspace"])
    files = {}
    for name in names:
        short = re.sub(r"^external/", "../", re.sub(r"^bazel-out/[^/]+/bin/", "", name))
        for path in (name, os.path.normpath(os.path.join(workspace, short))):
            if os.path.exists(path):
                files[os.path.realpath(path)] = name
    return files


def _write_settings(scratch: str, instrumented: dict[str, str]) -> str:
    folders = sorted({os.path.dirname(file) for file in instrumented})
    lines = [
        "[report]",
        "ignore_errors = True",
        "[run]",
        "branch = True",
        "disable_warnings = module-not-imported, no-data-collected",
        f"data_file = {scratch}/data",
        "omit = */_pylaunch_site/*",
    ]
    # Tracing only these is much faster, but the format has no way to write a comma.
    if folders and not any("," in folder for folder in folders):
        lines.append("source = " + ",".join(folders))
    path = os.path.join(scratch, "coveragerc")
    with open(path, "w", encoding="utf-8") as settings:
        settings.write("\n".join(lines).replace("$", "$$") + "\n")
    return path


def _rename_sources(raw: str, output: str, instrumented: dict[str, str], cwd: str) -> None:
    with open(raw, encoding="utf-8") as report, open(output, "w", encoding="utf-8") as renamed:
        wanted = True
        for line in report:
            if line.startswith("SF:"):
                name = instrumented.get(os.path.realpath(os.path.join(cwd, line[3:].rstrip("\n"))))
                wanted = name is not None or not instrumented
                line = f"SF:{name}\n" if name else line
            if wanted:
                renamed.write(line)
