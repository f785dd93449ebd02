"""Takes Node and Python from PATH, where a real workspace would download them."""

_DESCRIBE = """
import json, os, sys, sysconfig
print(json.dumps([os.path.realpath(sys.executable), sysconfig.get_path("stdlib"), sysconfig.get_path("include")]))
"""

_BUILD = """
package(default_visibility = ["//visibility:public"])
exports_files(["node", "python/bin/python3"])
filegroup(name = "stdlib", srcs = glob(["python/lib/**"], exclude = ["**/__pycache__/**", "**/* *"]))
filegroup(name = "headers", srcs = glob(["include/**/*.h"]))
"""

_UNNEEDED = ["__pycache__", "idlelib", "site-packages", "sitecustomize.py", "test"]

def _host_tools_impl(ctx):
    node = ctx.execute(["node", "-p", "process.execPath"])
    described = ctx.execute(["python3", "-c", _DESCRIBE])
    if node.return_code or described.return_code:
        fail("this example needs node and python3 on PATH: " + node.stderr + described.stderr)
    python, stdlib, include = json.decode(described.stdout)
    ctx.symlink(node.stdout.strip(), "node")
    ctx.symlink(include, "include")
    ctx.execute(["mkdir", "-p", "python/bin"])
    ctx.execute(["cp", python, "python/bin/python3"])
    for entry in ctx.path(stdlib).readdir():
        if entry.basename not in _UNNEEDED and not entry.basename.startswith("config-"):
            ctx.symlink(entry, "python/lib/{}/{}".format(ctx.path(stdlib).basename, entry.basename))
    ctx.file("BUILD.bazel", _BUILD)
    ctx.file("paths.bzl", "PYTHON = {}\n".format(repr(python)))

host_tools = repository_rule(implementation = _host_tools_impl, local = True)
