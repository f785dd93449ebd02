# shellcheck shell=sh disable=SC2034,SC2086
# The caller's extra arguments may be flags, which go before the binary's own, and then a debugger,
# which has to go after them and right before the program in "$@".
_pl_extra_flags=''
if [ -n "${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}" ]; then
  set -f
  _pl_debugger=''
  for _pl_word in $RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS; do
    case ${_pl_extra_flags##* } in
      -X | -W | --check-hash-based-pycs) ;;
      # A script, -c or -m ends the flags, and -X and -W may have any letter in their value.
      *) case $_pl_word in -[XW]* | --?*) ;; [!-]* | -*[cm]*) _pl_debugger="$_pl_debugger " ;; esac ;;
    esac
    if [ -n "$_pl_debugger" ]; then
      _pl_debugger="$_pl_debugger $_pl_word"
    else
      _pl_extra_flags="$_pl_extra_flags $_pl_word"
    fi
  done
  set -- $_pl_debugger "$@"
  set +f
fi
