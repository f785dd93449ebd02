import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { execaSync } from 'execa';

export const PROJECT = resolve(import.meta.dirname, '../..');
export const DIST = `${PROJECT}/dist`;
export const NOBODY = { uid: 65534, gid: 65534 };
export const IS_ROOT = process.getuid() === 0;

export function askPython(expression, python = 'python3') {
  const code = `import json, os, sys, sysconfig; print(json.dumps(${expression}))`;
  return JSON.parse(execaSync(python, ['-c', code]).stdout);
}

export const [HOST_PYTHON, PYTHON_INCLUDE, STDLIB, EXTENSION_SUFFIX, PYTHON_VERSION] = askPython(
  '[os.path.realpath(sys.executable), sysconfig.get_path("include"), sysconfig.get_path("stdlib"),' +
    ' sysconfig.get_config_var("EXT_SUFFIX"), "%d.%d" % sys.version_info[:2]]',
);

/** The same with no packages, where bare-python.ts has made that. */
export const PYTHON = process.env.PYLAUNCH_TEST_BARE_PYTHON ?? HOST_PYTHON;

/** The default interpreter, and those that pyenv keeps beside it. */
export function installedPythons(versions = /^3\.([89]|\d\d)\./) {
  const directory = resolve(HOST_PYTHON, '../../..');
  const names = directory.endsWith('/versions') ? readdirSync(directory) : [];
  return names
    .filter((name) => versions.test(name))
    .map((name) => realpathSync(`${directory}/${name}/bin/python`));
}

const NEW_PYTHONS = process.env.PYLAUNCH_TEST_PYTHONS ?? '/var/cache/pylaunch-pythons';

/** One of those that .ci/run takes from conda-forge. */
export function newPython(name) {
  const path = `${NEW_PYTHONS}/${name}/bin/python3`;
  return existsSync(path) ? realpathSync(path) : undefined;
}

/** The site-packages that .ci/install-pytest has filled with `newest` or `older` releases. */
export function pytestPackages(context, age = 'newest') {
  const path = `${NEW_PYTHONS}/pytest-${age}/site-packages`;
  return needs(context, existsSync(path) && path, '.ci/install-pytest');
}

const newPythons = ['3.14', '3.14t', '3.15'].flatMap((name) => newPython(name) ?? []);
const otherPythons = installedPythons().filter((path) => path !== HOST_PYTHON);
export const PYTHONS = [...new Set([PYTHON, ...otherPythons, ...newPythons])];

export function which(tool) {
  const directories = [...process.env.PATH.split(':'), '/usr/bin', '/bin', '/usr/sbin'];
  return directories.map((directory) => `${directory}/${tool}`).find((path) => existsSync(path));
}

export const BASIC_PATH = [dirname(PYTHON), dirname(process.execPath), '/usr/bin', '/bin'].join(
  ':',
);

/** Skips the test with a reason, except in CI, which must have everything. */
export function needs(context, thing, what) {
  if (thing) return thing;
  if (process.env.CI) throw new Error(`CI lacks ${what}`);
  return context.skip(`needs ${what}`);
}

/** For tests that switch users: the default Python may be in root's home. */
export function needsOtherUser(context) {
  needs(context, IS_ROOT && existsSync('/usr/bin/python3'), 'root and /usr/bin/python3');
  return '/usr/bin/python3';
}

export function coverageTool() {
  const tool = '/usr/lib/python3/dist-packages/coverage/__main__.py';
  return existsSync(tool) ? tool : undefined;
}
