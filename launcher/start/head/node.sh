# shellcheck shell=sh
# The last step of a cold launch. There is no plan that can be followed, so Node has to make one.

# Usage: _pl_plan_with_node ARGUMENT... If this returns, _pl_problem and _pl_remedy say why.
_pl_plan_with_node() {
  _pl_find_node || _pl_do_without_node "$@"
  _pl_say_if_verbose "no saved launch holds; planning with $_pl_node"
  _pl_answer=$(_pl_run_planner | _pl_receive_plan) || exit
  if [ -z "$_pl_answer" ]; then
    _pl_fall_back_to_stock "$@"
    _pl_fail "$_pl_node made no plan for $_pl_self" 'use Node 20 or later, and check that the binary and its runfiles were copied whole'
  fi
  eval "$_pl_answer"
}

# Reads _pl_bundled_node. Sets _pl_node, and _pl_looked to the places that were searched.
_pl_find_node() {
  _pl_node=${PYLAUNCH_NODE-} _pl_looked=PYLAUNCH_NODE
  [ -n "$_pl_node" ] || case $_pl_bundled_node in
    '' | %*) ;;
    /*) _pl_node=$_pl_bundled_node ;;
    *)
      _pl_looked="$_pl_looked, the runfiles ($_pl_bundled_node)"
      ! _pl_any_runfile "$_pl_bundled_node" || _pl_node=$_pl_found
      ;;
  esac
  if [ -n "$_pl_node" ]; then
    _pl_looked="$_pl_looked ($_pl_node)"
  else
    _pl_looked="$_pl_looked and PATH ($PATH)"
    if command -v node >/dev/null; then _pl_node=node; else _pl_node=nodejs; fi
  fi
  case $_pl_node in */*) [ -f "$_pl_node" ] && [ -x "$_pl_node" ] ;; *) command -v -- "$_pl_node" >/dev/null ;; esac
}

# Usage: _pl_do_without_node ARGUMENT... Execs the stock stub if that is allowed, and otherwise fails.
_pl_do_without_node() {
  [ -z "$_pl_problem" ] || _pl_fail "$_pl_problem" "$_pl_remedy"
  _pl_fall_back_to_stock "$@"
  _pl_find_role
  # Only a test has a flag that gives it a variable, and a build tool is given none.
  case $_pl_role in
    test) _pl_other_remedy=', or pass --test_env=PYLAUNCH_NODE=/path/to/node' ;;
    tool) _pl_other_remedy='' ;;
    *) _pl_other_remedy=', or install Node 20 or later, or set PYLAUNCH_NODE' ;;
  esac
  _pl_fail "cannot find Node (node) to plan the launch of $_pl_self; looked in $_pl_looked" \
    "load py_binary and py_test from @pylaunch//bazel:defs.bzl, which need none, or set node in pylaunch_toolchain$_pl_other_remedy"
}

# Usage: _pl_node_failed STATUS ARGUMENT...
# A version manager's shim for Node is on PATH even where it cannot start one.
_pl_node_failed() {
  _pl_node_status=$1
  shift
  NODE_OPTIONS='' "$_pl_node" --version </dev/null >/dev/null 2>&1 || _pl_fall_back_to_stock "$@"
  exit "$_pl_node_status"
}

# Runs the planner in _pl_sections. Node evaluates it as text, so that no package.json above the
# binary has an effect.
# shellcheck disable=SC2094 # Both files are only read.
_pl_run_planner() {
  unset NODE_OPTIONS NODE_EXTRA_CA_CERTS NODE_DEBUG NODE_DEBUG_NATIVE NODE_V8_COVERAGE NODE_CHANNEL_FD \
    NODE_UNIQUE_ID NODE_ICU_DATA NODE_COMPILE_CACHE NODE_PENDING_DEPRECATION OPENSSL_CONF
  export PATH
  "$_pl_node" --v8-pool-size=1 -e 'if (parseInt(process.versions.node) < 20) process.exit();
var launcherBytes = require("fs").readFileSync(0), holder = require("fs").readFileSync(3);
var at = holder.indexOf("\n//pylaunch:" + "bundle\n"), end = holder.indexOf("\n--pylaunch:", at);
if (at >= 0 && end > 0) (0, eval)(holder.toString("latin1", at, end))' -- "$_pl_self" "$_pl_sections" <"$_pl_self" 3<"$_pl_sections" ||
    echo "_pl_node_failed $? \"\$@\""
}

# Prints shell that starts the program. Node's first lines are shell too. If a plan follows them, the
# writer reads it straight from the pipe, and so Python starts while Node is still planning.
_pl_receive_plan() {
  _pl_received=''
  while IFS= read -r _pl_line; do
    [ "$_pl_line" != '#plan' ] || break
    _pl_received="$_pl_received$_pl_line
"
  done
  if [ "$_pl_line" = '#plan' ]; then
    eval "$_pl_received"
    _pl_plan_file=''
    _pl_follow_plan || _pl_fail "$_pl_problem" "$_pl_remedy"
    _pl_received=$_pl_answer
  fi
  printf %s "$_pl_received"
}
