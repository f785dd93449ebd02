# shellcheck shell=sh
# Reads RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS, just before the program starts.

# The value may have flags, which go before the binary's own, and then a debugger, which has to go
# right before the program. Sets _pl_extra_flags and _pl_debugger.
_pl_split_extra_arguments() {
  _pl_extra_flags='' _pl_debugger=''
  set -f
  for _pl_word in ${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}; do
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
  set +f
}
