# shellcheck shell=sh
# Reads the values that the build wrote into the comment lines at the top of this file. Only a cold
# launch needs them.

# Reads _pl_self. Sets:
#   _pl_is_zip          1 in front of a zip that rules_python made.
#   _pl_bundled_node    The Node that the toolchain names, or an unfilled placeholder.
#   _pl_second_stage    rules_python's second stage, if this release has one.
#   _pl_build_python    The toolchain's interpreter.
#   _pl_target, _pl_workspace
#   _pl_runfiles_path   The binary's own runfiles path.
_pl_read_header() {
  {
    read -r _
    read -r _ _ _pl_is_zip _pl_bundled_node
    _pl_read_field && _pl_second_stage=$_pl_field
    _pl_read_field && _pl_build_python=$_pl_field
    _pl_read_field && _pl_build_python=${_pl_build_python:-$_pl_field}
    _pl_read_field && _pl_target=$_pl_field
    _pl_read_field && _pl_workspace=${_pl_field:-_main}
  } <"$_pl_self"
  # A label is @@REPOSITORY//PACKAGE:NAME.
  _pl_label=${_pl_target#@}
  _pl_label=${_pl_label#@}
  _pl_repository=${_pl_label%%//*} _pl_package_and_name=${_pl_label#*//}
  _pl_package=${_pl_package_and_name%%:*}
  _pl_runfiles_path=${_pl_repository:-$_pl_workspace}/${_pl_package:+$_pl_package/}${_pl_package_and_name#*:}
}

# Sets _pl_field from the next line. It is empty if the build left the placeholder.
_pl_read_field() {
  IFS= read -r _pl_line
  case $_pl_line in '# %'*%) _pl_field='' ;; *) _pl_field=${_pl_line#??} ;; esac
}
