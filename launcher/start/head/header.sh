# shellcheck shell=sh disable=SC2034,SC2154
# The comment lines at the top of this file say what the build knows, one value each.
_pl_value() {
  IFS= read -r _pl_item
  case $_pl_item in '# %'*% | '# ') eval "$1=" ;; *) eval "$1=\${_pl_item#??}" ;; esac
}
{
  read -r _pl_item && read -r _pl_item _pl_item _pl_zip _pl_bundled
  for _pl_name in _pl_stage _pl_wanted _pl_usual _pl_target _pl_workspace; do _pl_value "$_pl_name"; done
} <"$_pl_self"
_pl_wanted=${_pl_wanted:-$_pl_usual}
