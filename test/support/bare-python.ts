// Most tests start Python several times. The default one may have .pth files that triple the time
// of each start, and packages that could make a test pass. So they get a copy with neither.
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  chmodSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname } from 'node:path';
import { HOST_PYTHON, STDLIB } from './machine.js';

const INSTALLED_AT = new Date('2020-01-01');

function symlinkAll(from, to, isWanted) {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter(isWanted))
    symlinkSync(`${from}/${name}`, `${to}/${name}`);
}

export function setup() {
  // A framework build of macOS is not known to work as a copy.
  if (process.platform !== 'linux') return;
  const prefix = realpathSync(mkdtempSync(`${tmpdir()}/pylaunch-test-python-`));
  chmodSync(prefix, 0o755);
  const name = basename(STDLIB);
  symlinkAll(STDLIB, `${prefix}/lib/${name}`, (each) => each !== 'site-packages');
  symlinkAll(dirname(STDLIB), `${prefix}/lib`, (each) => each.includes('.so'));
  for (const directory of ['bin', `lib/${name}/site-packages`]) mkdirSync(`${prefix}/${directory}`);
  copyFileSync(HOST_PYTHON, `${prefix}/bin/${name}`);
  // As in an image, whose layers keep only whole seconds.
  utimesSync(`${prefix}/bin/${name}`, INSTALLED_AT, INSTALLED_AT);
  for (const alias of ['python', 'python3']) symlinkSync(name, `${prefix}/bin/${alias}`);
  process.env.PYLAUNCH_TEST_BARE_PYTHON = `${prefix}/bin/${name}`;
  return () => rmSync(prefix, { recursive: true });
}
