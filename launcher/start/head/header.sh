# shellcheck shell=sh disable=SC2034,SC2154
# The comment lines at the top of this file say what the build knows, one value each.
_pl_second_stage='' _pl_actual_python='' _pl_python_binary='' _pl_target='' _pl_workspace=''
_pl_read_field() {
  IFS= read -r _pl_line
  case $_pl_line in '# %'*% | '# ') eval "$1=" ;; *) eval "$1=\${_pl_line#??}" ;; esac
}
{
  read -r _pl_line
  read -r _pl_comment_sign _pl_signature _pl_is_zip _pl_bundled_node
  _pl_read_field _pl_second_stage
  _pl_read_field _pl_actual_python
  _pl_read_field _pl_python_binary
  _pl_read_field _pl_target
  _pl_read_field _pl_workspace
} <"$_pl_self"
_pl_build_python=${_pl_actual_python:-$_pl_python_binary}

# The binary's own runfiles key, from its label @@REPOSITORY//PACKAGE:NAME.
_pl_label=${_pl_target#@}
_pl_label=${_pl_label#@}
_pl_repository=${_pl_label%%//*} _pl_package_and_name=${_pl_label#*//}
_pl_package=${_pl_package_and_name%%:*}
_pl_key=${_pl_repository:-${_pl_workspace:-_main}}/${_pl_package:+$_pl_package/}${_pl_package_and_name#*:}
