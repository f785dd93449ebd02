"""Carries out a cold launch. The head runs this module if no saved launch passes its checks.

It writes the venv of the plan, saves a launch that lets the next start skip all this, and answers
with the shell that starts the program.
"""

import posix

from .cache import Cache
from .entry import Entry
from .files import exists, name_of, real_file, with_real_parent
from .location import PREPARE, in_cache
from .plan import read_plan
from .python import this_python
from .saved import SavedLaunch
from .shell import Request, call, freshness_check, print_and_exit, serve
from .venv import Venv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .editable import Editable
    from .tree import Tree

NANOSECONDS = 10**9


class Launch:
    # If there is only a manifest: the runfiles tree that was built from it in the cache.
    tree: "Tree | None" = None
    # In a local test: one new symlink into each fetched repository.
    fetched: "list[bytes]" = []

    def __init__(self, request: Request) -> None:
        self.request = request
        self.python = this_python(request)
        # What Node read to make the plan. A plan from the build needs no such list.
        self.inputs = None
        if request.plan_file:
            self.plan = read_plan(request.plan_file)
        else:
            from .inputs import receive_from_node

            self.plan, self.inputs = receive_from_node(request.binary)
        if self.plan[b"version"]:
            from .versions import check_version

            check_version(self.plan, self.python, request.found_python)
        [(self.target, self.main_file)] = self.plan[b"target"]
        self.binary, self.near = real_file(request.binary), with_real_parent(request.near)
        self.source = self.runfiles = with_real_parent(request.source)

    def run(self, cache: Cache) -> bytes:
        """Returns the shell that the head is to run."""
        request = self.request
        if not exists(self.source + b"/."):
            from .tree import Tree

            self.tree = Tree(cache, self.source, request.runfiles_path, self.target)
            self.runfiles = self.tree.root
        if self.plan[b"fetched"]:
            from .fetched import complete_runfiles

            file_lists = [runfiles_path for runfiles_path, _ in self.plan[b"fetched"]]
            self.fetched = complete_runfiles(self.runfiles, file_lists, self.python.executable)
        self.plan.check_owner(self.binary, self.runfiles)
        venv = Venv(self.plan, self.python, self.runfiles, may_defer=self.is_short_lived())
        editable = venv.editable = self.publish_editable(cache) if request.editable else None
        path = cache.path_of(
            b"venvs", name_of(request.runfiles_path), cache.name_here(venv.identity())
        )
        if PREPARE == b"name":
            from .prepared import prefer_prepared

            named = prefer_prepared(request, path, venv.identity())
            return print_and_exit(named + b":" + self.runfiles)
        uses = ([self.tree.path] if self.tree else []) + ([editable.entry] if editable else [])
        prefix = editable.venv if editable else path
        entry = Entry(path, self.target, self.runfiles, uses)
        entry.publish(cache, lambda directory: venv.write(directory, prefix, path))
        if editable:
            editable.update(path)

        saved = self.new_saved_launch(cache)
        self.add_interpreter_checks(saved)
        self.add_runfiles_checks(saved)
        saved.watch(path, venv.own_files(), venv.own_directories())
        if editable:
            editable.freshness_check(saved, path)
        decisions = call(
            b"_pl_say_if_verbose",
            b"plan: " + (request.plan_file or b"made by Node"),
            b"runfiles: " + self.runfiles,
            b"interpreter: %s (found as %s)" % (self.python.executable, request.found_python),
            b"venv: " + path,
        )
        start = self.python.wrapper_step(self.source) + decisions + venv.launch(prefix)
        launch = saved.finish([self.binary, self.near], start, path)
        return venv.warning + launch

    def publish_editable(self, cache: Cache) -> "Editable":
        from .editable import Editable

        if self.plan.format == 1:
            raise self.plan.refuse(b"is of a release that has no editable runs")
        editable = Editable(self.request, self.binary, self.source, self.runfiles)
        editable.publish(cache, self.target, self.python.executable)
        return editable

    def is_short_lived(self) -> bool:
        """Whether the venv serves only this run, so that deferring work can save it."""
        is_test = b"TEST_TMPDIR" in posix.environ or bool(self.fetched)
        return is_test and not PREPARE and not self.request.editable

    def new_saved_launch(self, cache: Cache) -> SavedLaunch:
        """Its first checks say that this is the same binary, with the same runfiles."""
        request, python = self.request, self.python
        places = (self.binary, self.near, self.source, request.variable, python.executable)
        wrapper = python.wrapper_checks() + python.wrapper_step(self.source)
        identity = b"\0".join(places + (python.outer_site, wrapper, request.editable))
        checks = freshness_check(b"_pl_is_binary", self.binary, self.near)
        checks += freshness_check(b"_pl_is_editable", request.editable)
        saved = SavedLaunch(cache, request.name, identity, checks)
        saved.about(b"the caller's runfiles")
        if request.variable:
            anchor = with_real_parent(request.anchor)
            operator = b"-ef" if exists(anchor) else b"="
            saved.require(b"_pl_variable_names", request.variable, operator, anchor)
        else:
            saved.require(b"_pl_is_in_no_other_runfiles", request.runfiles_path, self.runfiles)
        saved.about(b"the binary")
        saved.pin(self.binary)
        return saved

    def add_interpreter_checks(self, saved: SavedLaunch) -> None:
        found, python = self.request.found_python, self.python
        saved.about(b"the interpreter")
        saved.pin(python.executable)
        # In an image, the next version of Python may have the same path and mtime, but not this
        # file.
        if exists(python.landmark):
            saved.require(b"test -e", python.landmark)
        if b"/" not in self.request.wanted_python:
            saved.require(b"_pl_finds", self.request.wanted_python, found)
        if python.wrapper:
            saved.pin(found)
            saved.checks += python.wrapper_checks()
        elif found != python.executable:
            saved.require(b"test", found, b"-ef", real_file(found))

    def add_runfiles_checks(self, saved: SavedLaunch) -> None:
        root = self.runfiles + b"/"
        saved.about(b"the runfiles or the plan")
        saved.require(b"test -e", root + self.main_file)
        for runfiles_path, _ in self.plan[b"sum"]:
            saved.pin(root + runfiles_path)
        # Bazel removes these symlinks whenever it brings the tree up to date.
        for symlink in self.fetched:
            saved.require(b"test -e", symlink)
        if self.inputs:
            self.inputs.freshness_check(saved, self.runfiles)
        else:
            plan_file = root + self.request.runfiles_path + b".launch.plan"
            saved.require(b"_pl_has_plan", plan_file, self.plan.first_line)
        mtimes = [posix.stat(path).st_mtime_ns for path in (self.binary, self.source)]
        if any(mtime % NANOSECONDS == 0 for mtime in mtimes):
            from .fixed_mtimes import add_content_checks

            manifests = [self.source] if self.tree else []
            add_content_checks(saved, self.binary, manifests, self.runfiles, self.inputs)
        if self.tree:
            self.tree.freshness_check(saved)
            saved.require(b"_pl_has_only_manifest", self.request.runfiles_path)


def launch_cold(request: Request) -> bytes:
    launch = Launch(request)
    return in_cache(request, launch.source, launch.run)


serve(launch_cold)
