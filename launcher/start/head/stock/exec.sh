# shellcheck shell=sh
# Runs the stub that the binary would have had without pylaunch, in this process. stock_stub.bzl puts
# the stub into this file, so its interpreter gets a short program that reads it from there.

_pl_stock_language=%pylaunch_stock_language%
_pl_stock_loader=$(cat ./load.py)

# Gives back what _pl_undo_outer_launcher took from the caller's variables.
_pl_restore_paths() {
  PATH=${_pl_given_path:-$PATH}
  export LD_PRELOAD
  [ -z "${_pl_given_added-}" ] || export PYLAUNCH_ADDED_LIBRARY_PATH="$_pl_given_added"
  [ -z "${_pl_given_ld-}" ] || export LD_LIBRARY_PATH="$_pl_given_ld"
  [ -z "${_pl_given_dyld-}" ] || export DYLD_LIBRARY_PATH="$_pl_given_dyld"
}

# A command that takes this file on stdin, and prints the stub.
# shellcheck disable=SC2016
_pl_print_stock='LC_ALL=C command -p sed -e "1,/^--pylaunch:stock--\$/d" \
-e "/^--pylaunch:end-of-stock--\$/{s/.*//;q;}" -e "s/@pylaunch:quote@/'\''/g"'

# Usage: _pl_exec_stock ARGUMENT...
_pl_exec_stock() {
  _pl_restore_paths
  # under-python.py names the Python that was given this file, and the name that it was given.
  if [ -n "${_pl_given_python-}" ] && [ "$_pl_stock_language" = python ]; then
    "${_pl_last_step-exec}" "$_pl_given_python" -c "$_pl_stock_loader" "$_pl_self" "${_pl_given_file-}" "$@"
  fi
  _pl_shebang=$(eval "$_pl_print_stock -e q" <"$_pl_self")
  case $_pl_shebang in '#!'*/*) _pl_shebang=/${_pl_shebang#*/} ;; *) _pl_shebang=/bin/sh ;; esac
  case "$_pl_shebang " in
    *[/\ ]sh\ * | *[/\ ][bd]ash\ * | *[/\ ][kz]sh\ *)
      set -- -c "eval \"shift; \$($_pl_print_stock <\"\$1\")\"" "$0" "$_pl_self" "$@"
      ;;
    *) set -- -c "$_pl_stock_loader" "$_pl_self" "$0" "$@" ;;
  esac
  # `env -S` splits the rest of the line by rules of its own.
  case $_pl_shebang in *'/env -S'*) exec "${_pl_shebang%% -S*}" "-S${_pl_shebang#* -S}" "$@" ;; esac
  set -f
  # shellcheck disable=SC2086
  "${_pl_last_step-exec}" $_pl_shebang "$@"
}
