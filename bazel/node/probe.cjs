// Usage: node probe.cjs PLATFORM COPY
// Prints nothing if this Node cannot run pylaunch. Otherwise prints its real path, behind any shim,
// and whether it works as a lone file on PLATFORM, in which case it is now at COPY.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { basename, dirname } = require('node:path');
const zlib = require('node:zlib');

// What Node's own builds link against, and so what any machine that runs Node has.
const SYSTEM_LIBRARY =
  /^(ld-|linux-vdso|lib(c|m|dl|rt|pthread|util|atomic|gcc_s|stdc\+\+)[.-](so|musl|\d))/;
const LIST_LIBRARIES = 'JSON.stringify(process.report.getReport().sharedObjects)';

const [platform, copy] = process.argv.slice(2);
if (runsPylaunch() && librariesOf(process.execPath)) {
  const copied = platform === `${process.platform}-${process.arch}` && copyWorksAlone();
  if (!copied) fs.rmSync(copy, { force: true });
  console.log(JSON.stringify({ copied, path: process.execPath }));
}

/** The newest thing that the command needs is crc32, of 20.15 and 22.2. Bun also answers to `node`. */
function runsPylaunch() {
  const { node, bun, deno } = process.versions;
  return parseInt(node) >= 20 && 'crc32' in zlib && !bun && !deno;
}

/** A copy, since a version manager may remove the original while Bazel still counts on it. */
function copyWorksAlone() {
  fs.mkdirSync(dirname(copy), { recursive: true });
  fs.copyFileSync(process.execPath, copy, fs.constants.COPYFILE_FICLONE);
  return librariesOf(copy)?.every(comesWithSystem) ?? false;
}

/** Undefined if that Node does not start with the empty environment of an action. */
function librariesOf(node) {
  const { status, stdout } = spawnSync(node, ['-p', LIST_LIBRARIES], { env: {} });
  return status === 0 ? JSON.parse(stdout) : undefined;
}

function comesWithSystem(path) {
  if (process.platform === 'darwin')
    return /^\/(usr\/lib|System)\//.test(path) || basename(path) === basename(copy);
  return SYSTEM_LIBRARY.test(basename(path));
}
