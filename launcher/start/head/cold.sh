# shellcheck shell=sh disable=SC2094,SC2154
# There is no plan that can be followed, so Node has to make one.
_pl_node=${PYLAUNCH_NODE-} _pl_looked=PYLAUNCH_NODE
case $_pl_node$_pl_bundled in '' | %*) _pl_bundled='' ;; esac
case $_pl_bundled in /*) _pl_node=${_pl_node:-$_pl_bundled} ;; esac
if [ -z "$_pl_node" ] && [ -n "$_pl_bundled" ]; then
  _pl_looked="$_pl_looked, the runfiles ($_pl_bundled)"
  for _pl_source in "$_pl_near" "${RUNFILES_DIR-}" "${_pl_near}_manifest" "$_pl_near/MANIFEST" "${RUNFILES_MANIFEST_FILE-}"; do
    _pl_runfile "$_pl_source" "$_pl_bundled" && _pl_node=$_pl_found && break
  done
fi
if [ -z "$_pl_node" ]; then
  _pl_node=node _pl_looked="$_pl_looked and PATH ($PATH)"
  command -v node >/dev/null || _pl_node=nodejs
else
  _pl_looked="$_pl_looked ($_pl_node)"
fi
case $_pl_node in */*) [ -f "$_pl_node" ] && [ -x "$_pl_node" ] ;; *) command -v -- "$_pl_node" >/dev/null ;; esac ||
  {
    [ -z "$_pl_problem" ] || _pl_fail "$_pl_problem" "$_pl_remedy"
    # Only a test has a flag that gives it a variable, and a build tool is given none.
    case ${TEST_TMPDIR:+test}:$_pl_self in
      test:*) _pl_item='or pass --test_env=PYLAUNCH_NODE=/path/to/node' ;;
      */bazel-out/*-exec*/bin/*) _pl_item='' ;;
      *) _pl_item='or run "pylaunch plan", install Node 20 or later, or set PYLAUNCH_NODE' ;;
    esac
    _pl_fail "cannot find Node (node) to plan the launch of $_pl_self; looked in $_pl_looked" \
      "load py_binary and py_test from @pylaunch//bazel:defs.bzl, which need none, or set node in pylaunch_toolchain${_pl_item:+, }$_pl_item"
  }

# Read from stdin and evaluated, the bundle is safe from any package.json above the binary.
_pl_launch=$(
  unset NODE_OPTIONS NODE_EXTRA_CA_CERTS NODE_DEBUG NODE_DEBUG_NATIVE NODE_V8_COVERAGE NODE_CHANNEL_FD \
    NODE_UNIQUE_ID NODE_ICU_DATA NODE_COMPILE_CACHE NODE_PENDING_DEPRECATION OPENSSL_CONF
  export PATH
  exec "$_pl_node" --v8-pool-size=1 -e 'if (parseInt(process.versions.node) < 20) process.exit();
var launcherBytes = require("fs").readFileSync(0), at = launcherBytes.indexOf("\n//pylaunch:" + "bundle\n");
var end = launcherBytes.indexOf("\n--pylaunch:", at);
if (at > 0 && end > 0) (0, eval)(launcherBytes.toString("latin1", at, end))' -- "$_pl_self" "$_pl_near" "$_pl_key" <"$_pl_self"
) || exit
eval "$_pl_launch"
_pl_fail "$_pl_node made no plan for $_pl_self" 'use Node 20 or later, and check that the binary was copied whole'
