"""For each exec platform, a repository with the pinned Node, and one with the host's or else that one."""

load(":pinned.bzl", "PLATFORMS", "SITE", "VERSION")

_SOURCE = "PYLAUNCH_NODE_SOURCE"
_MIRROR = "PYLAUNCH_NODE_MIRROR"
_SYSTEMS = {"linux": "linux", "mac os x": "darwin"}
_CPUS = {"aarch64": "arm64", "amd64": "x64", "arm64": "arm64", "x86_64": "x64"}

_BUILD = 'filegroup(name = "node", srcs = {}, visibility = ["//visibility:public"])\n'

_NO_DOWNLOAD = """pylaunch: cannot download Node, or its checksum is not the pinned one: {url}
hint: {install}pass --repo_env={mirror}=URL, or set exec_node in pylaunch_toolchain"""

def _node_repository_impl(ctx):
    # First, since Bazel may restart the rule to resolve a label.
    probe = ctx.path(ctx.attr._probe)
    _write_build_file(ctx, _provide_node(ctx, probe))

def _pinned_repository_impl(ctx):
    is_wanted = _source(ctx) != "none"
    if is_wanted and not _download(ctx):
        install = "put Node 20.15 or later on PATH, " if _tries_host(ctx) else ""
        fail(_NO_DOWNLOAD.format(url = _archive(ctx)[0], install = install, mirror = _MIRROR))
    _write_build_file(ctx, is_wanted)

def _write_build_file(ctx, has_node):
    ctx.file("BUILD.bazel", _BUILD.format(["bin/node"] if has_node else []))

def _source(ctx):
    source = ctx.os.environ.get(_SOURCE) or "auto"
    if source not in ("auto", "download", "none"):
        fail("pylaunch: {} must be auto, download or none: {}".format(_SOURCE, source))
    return source if _host(ctx) in PLATFORMS else "none"

def _host(ctx):
    return "{}-{}".format(_SYSTEMS.get(ctx.os.name), _CPUS.get(ctx.os.arch))

def _tries_host(ctx):
    return _source(ctx) == "auto" and _host(ctx) == ctx.attr.platform

def _provide_node(ctx, probe):
    """Makes bin/node, or returns False where there is none to be had."""
    if _source(ctx) == "none":
        return False
    installed = _probe_path(ctx, probe) if _tries_host(ctx) else []
    if installed and installed[-1]["copied"]:
        return True
    if installed:
        # The download may fail here, and the pinned repository would then fail the build.
        _download(ctx)
    else:
        pinned = ctx.path(Label("@pinned-{}//:BUILD.bazel".format(ctx.attr.platform))).dirname
        ctx.symlink(pinned.get_child("bin").get_child("node"), "bin/node")

    # Node's own builds do not start on Alpine or NixOS.
    if not _tries_host(ctx) or _run(ctx, [ctx.path("bin/node"), "--version"]):
        return True
    ctx.delete("bin")

    # One that needs its installation still serves the actions on this machine.
    if installed:
        ctx.symlink(installed[0]["path"], "bin/node")
    return bool(installed)

def _download(ctx):
    """Makes bin/node from the pinned archive, or returns False."""
    url, directory = _archive(ctx)
    if not ctx.download_and_extract(url, "archive", PLATFORMS[ctx.attr.platform].sha256, allow_fail = True).success:
        return False
    ctx.execute(["mkdir", "-p", "bin"])
    ctx.execute(["mv", "archive/{}/bin/node".format(directory), "bin/node"])
    ctx.delete("archive")
    return True

def _probe_path(ctx, probe):
    """What probe.cjs says of each usable Node on PATH, up to the first that it could copy."""
    found = []
    for directory in {each: None for each in ctx.os.environ.get("PATH", "").split(":") if each.startswith("/")}:
        node = ctx.path(directory + "/node")
        answer = _run(ctx, [node, probe, ctx.attr.platform, ctx.path("bin/node")]) if node.exists else ""

        # A shim may print lines of its own.
        found += [json.decode(line) for line in answer.splitlines() if line.startswith('{"copied":')]
        if found and found[-1]["copied"]:
            break
    return found

def _run(ctx, command):
    # Version managers choose by the working directory.
    result = ctx.execute(command, environment = {"NODE_OPTIONS": ""}, timeout = 60, working_directory = str(ctx.workspace_root))
    return "" if result.return_code else result.stdout

def _archive(ctx):
    site = (ctx.os.environ.get(_MIRROR) or SITE).rstrip("/")
    if "://" not in site:
        fail("pylaunch: {} must be a URL, such as file:///DIRECTORY: {}".format(_MIRROR, site))
    directory = "node-v{}-{}".format(VERSION, ctx.attr.platform)
    return "{}/v{}/{}.{}".format(site, VERSION, directory, PLATFORMS[ctx.attr.platform].extension), directory

_node_repository = repository_rule(
    implementation = _node_repository_impl,
    attrs = {
        "platform": attr.string(),
        "_probe": attr.label(default = Label(":probe.cjs")),
    },
    environ = ["PATH", _MIRROR, _SOURCE],
    # It depends on the host, so vendor mode must not store it.
    configure = True,
)

_pinned_repository = repository_rule(
    implementation = _pinned_repository_impl,
    attrs = {"platform": attr.string()},
    environ = [_MIRROR, _SOURCE],
)

def _node_impl(ctx):
    for platform in PLATFORMS:
        _node_repository(name = "node-" + platform, platform = platform)
        _pinned_repository(name = "pinned-" + platform, platform = platform)

    # Keeps it out of users' lock files. Bazel 7.0 has neither `watch` nor `reproducible`.
    return ctx.extension_metadata(reproducible = True) if hasattr(ctx, "watch") else None

node = module_extension(implementation = _node_impl)
