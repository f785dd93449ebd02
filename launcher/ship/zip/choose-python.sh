# shellcheck shell=sh
# Chooses the Python of the machine that runs a zip app, at each start.

# Sets _pl_host to the wrapper that has just run, else the Python that was given this file
# (_pl_app_python), else the build's (_pl_wanted), else any. It is empty if there is none.
_pl_choose_host_python() {
  for _pl_host in "$_pl_wrapper" "$_pl_app_python" "$_pl_wanted" python3 python; do
    case $_pl_host in
      '') ;;
      */*) [ -x "$_pl_host" ] && return ;;
      *) _pl_which "$_pl_host" && _pl_host=$_pl_found && return ;;
    esac
  done
  _pl_host=''
}
