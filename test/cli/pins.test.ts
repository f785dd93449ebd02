import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { withAssignments } from '../../launcher/locks/marker-values.js';
import { expectRefusal, test, write } from '../support/app.js';
import { DIST } from '../support/machine.js';

const HOST = {
  implementation_name: 'cpython',
  implementation_version: '3.11.7',
  os_name: 'posix',
  platform_machine: 'aarch64',
  platform_python_implementation: 'CPython',
  platform_release: '6.1.0',
  platform_system: 'Linux',
  platform_version: '#1 SMP',
  python_full_version: '3.11.7',
  python_version: '3.11',
  sys_platform: 'linux',
};
const UNKNOWN_KERNEL = { platform_release: '', platform_version: '' };
const python = (full) => ({
  python_version: full.split('.', 2).join('.'),
  python_full_version: full,
  implementation_version: full,
});
const MAC = { sys_platform: 'darwin', platform_system: 'Darwin', platform_machine: 'arm64' };
const WINDOWS = { sys_platform: 'win32', platform_system: 'Windows', os_name: 'nt' };

test.for([
  ['python_version=3.9', python('3.9.0')],
  ['python_version=3.9.2', python('3.9.2')],
  ['python_version=3.11', {}],
  ['python_full_version=3.14.0rc1', python('3.14.0rc1')],
  ['python_version=3.9 python_full_version=3.9.18', python('3.9.18')],
  ['sys_platform=linux', {}],
  ['os_name=posix', {}],
  ['sys_platform=darwin', { ...MAC, ...UNKNOWN_KERNEL }],
  [
    'platform_system=Darwin platform_release=23',
    { ...MAC, ...UNKNOWN_KERNEL, platform_release: '23' },
  ],
  ['os_name=nt', { ...WINDOWS, ...UNKNOWN_KERNEL, platform_machine: 'ARM64' }],
  ['sys_platform=other', { sys_platform: 'other', platform_system: '', ...UNKNOWN_KERNEL }],
  [
    'implementation_name=pypy',
    {
      implementation_name: 'pypy',
      platform_python_implementation: 'PyPy',
      implementation_version: '',
    },
  ],
])('--marker %s changes the related variables, and no others', ([assignments, changes]) => {
  const variable = withAssignments(assignments.split(' '), (name) => HOST[name]);
  expect(Object.fromEntries(Object.keys(HOST).map((name) => [name, variable(name)]))).toEqual({
    ...HOST,
    ...changes,
  });
});

test('an interpreter that cannot run is needed only for what no --marker tells', async ({
  app,
}) => {
  const text = `version = 1\nrequires-python = ">=3.8"\n[[package]]\nname = "a"\nversion = "1"\n`;
  const pins = (lock, ...args) =>
    app.cli(['pins', '-', '--python', '/absent', ...args], { input: lock });
  const passed = { exitCode: 0, stderr: '', stdout: expect.stringContaining('"a": "1"') };
  const old = 'a==1 ; python_full_version < "3.10" and os_name == "nt"';
  expect(await pins(text)).toMatchObject(passed);
  expect(
    await pins(old, '--marker=python_version=3.9', '--marker=sys_platform=win32'),
  ).toMatchObject(passed);
  expectRefusal(await pins(old, '--marker=python_version=3.9'), ['/absent']);
});

test.for([
  ['--marker', 'colour=red'],
  ['--marker', 'python_version=three'],
  ['--settings', '-'],
])('pins - %s %s is wrong usage', async (args, { app }) => {
  expectRefusal(await app.cli(['pins', '-', ...args], { input: '' }), [args[0]], 2);
});

test('a dash is stdin, whose includes start from the working directory', async ({ app }) => {
  write(`${app.root}/cwd/-`, 'b==2');
  const { stdout, stderr } = await app.cli(['pins', '-'], { input: 'a==1\n-r -\n--odd' });
  expect([JSON.parse(stdout), stderr]).toEqual([
    { pins: { a: '1', b: '2' } },
    'pylaunch: warning: stdin:3: ignoring the unknown option "--odd"',
  ]);
  const settings = await app.cli(['pins', './-', '--settings', '-'], {
    input: '{"isolated": true}',
  });
  expect(JSON.parse(settings.stdout)).toEqual({ isolated: true, pins: { b: '2' } });
});

test('a slow pipe that does not block is read to its end', async ({ app }) => {
  const code = `
import os, subprocess, sys, time
reader, writer = os.pipe()
os.set_blocking(reader, False)
child = subprocess.Popen(sys.argv[1:], stdin=reader)
for part in (b"a==", b"1"):
    time.sleep(0.5)
    os.write(writer, part)
os.close(writer)
child.wait()`;
  const args = ['-c', code, process.execPath, `${DIST}/cli.mjs`, 'pins', '-'];
  expect(JSON.parse(await app.output({ file: 'python3', args }))).toEqual({ pins: { a: '1' } });
});

test('settings in a legacy code page are not written back garbled', async ({ app }) => {
  const bytes = Buffer.from('{"$schema": "é.json"}', 'latin1');
  const file = write(`${app.root}/s.json`, bytes);
  const result = await app.cli(['pins', '-', '--settings', file, '-o', file], { input: 'a==1' });
  expectRefusal(result, [file, 'UTF-8']);
  expect(readFileSync(file)).toEqual(bytes);
});
