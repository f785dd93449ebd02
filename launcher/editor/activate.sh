# shellcheck shell=sh
# The start of bin/activate, which zsh runs too. activate.ts appends the calls.
if [ -n "${VIRTUAL_ENV-}" ] && command -v deactivate >/dev/null; then deactivate; fi
# The names of the variables that `deactivate` restores. Each ends in a space.
_pl_changed=''

_pl_remember() {
  case " $_pl_changed" in *" $1 "*) return 0 ;; esac
  _pl_changed="$_pl_changed$1 "
  eval "_pl_had_$1=\${$1+1} _pl_old_$1=\${$1-}"
}

# Usage: _pl_set NAME VALUE
_pl_set() {
  _pl_remember "$1"
  export "$1=$2"
}

# Usage: _pl_append NAME DIRECTORIES
_pl_append() {
  eval "_pl_set \"\$1\" \"\${$1:+\${$1}:}\$2\""
}

# Usage: _pl_enter VENV NAME. This is the last call.
_pl_enter() {
  _pl_set VIRTUAL_ENV "$1"
  _pl_set PATH "$1/bin:$PATH"
  _pl_remember PS1
  PS1="($2) ${PS1-}"
  unset -f _pl_remember _pl_set _pl_append _pl_enter
  hash -r
}

deactivate() {
  while [ -n "$_pl_changed" ]; do
    set -- "${_pl_changed%% *}"
    _pl_changed=${_pl_changed#* }
    eval "if [ -n \"\$_pl_had_$1\" ]; then $1=\$_pl_old_$1; else unset $1; fi"
    unset "_pl_had_$1" "_pl_old_$1"
  done
  unset _pl_changed
  unset -f deactivate
  hash -r
}
