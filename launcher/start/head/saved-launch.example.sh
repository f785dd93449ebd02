# shellcheck shell=sh
# ["/out/tool","/out/tool.runfiles","/cache/pylaunch-v1/venvs/tool-4567"]
# A shortened saved launch, as the writer makes them. It is not shipped, and tells shellcheck and
# readers which variables one sets. Cache pruning removes it once a path of the list above is gone.

_pl_subject='the binary'
_pl_has_mtime /out/tool /cache/pylaunch-v1/launches/tool.guards-3/0123.sh.1700 || return 0
_pl_subject='the cache'
_pl_is_whole /cache/pylaunch-v1/venvs/tool-4567 . pyvenv.cfg bin || return 0

_pl_root=/out/tool.runfiles _pl_built_root='' _pl_venv=/cache/pylaunch-v1/venvs/tool-4567
_pl_python=$_pl_venv/bin/python3 _pl_safe=-P _pl_interpreter_flags="'-B'" _pl_env_command=''
_pl_main=$_pl_root/_main/tool.py _pl_module='' _pl_may_be_compiled=yes
_pl_runner=$_pl_venv/lib/python3.12/site-packages/_pylaunch_site/run.py _pl_coverage_tool='' _pl_skips_site=''
_pl_hides_pythonpath='' _pl_library_variable=LD_LIBRARY_PATH _pl_wants='' _pl_fallback=''
_pl_start "$@"
