import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { expect } from 'vitest';
import { test, write } from '../../support/app.js';
import { DIST, needs, PYTHON, PYTHONS, which } from '../../support/machine.js';
import { digestOf, pack, packAlone } from '../../support/zip.js';

const PARTS = 8;

/** Enough for several threads and processes. Gives the digest that the program has to print. */
function withData(app) {
  const hash = createHash('sha256');
  const add = (name, content) => (app.file(`_main/data/${name}`, content), hash.update(content));
  for (let part = 0; part < PARTS; part++)
    add(`a${part}`, Buffer.concat([Buffer.from(`MARK${part}`), randomBytes(2 << 20)]));
  add('b', randomBytes(2 << 20).toString('hex'));
  add('c', 'exactly two blocks'.padEnd(2 << 20, '.'));
  for (let index = 1000; index < 2100; index++) add(`d${index}`, `${index} `.repeat(index % 90));
  app.withDependency(`import hashlib, os, pathlib
files = sorted(pathlib.Path(os.environ["RUNFILES_DIR"], "_main/data").iterdir())
print(hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest())`);
  return hash.digest('hex');
}

function needsCores(skip) {
  needs({ skip }, availableParallelism() > 1, 'two cores');
}

/** The start of a command that runs on one core. */
function onOneCore(skip) {
  const [, core] = /Cpus_allowed_list:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  return [needs({ skip }, which('taskset'), 'taskset'), '-c', core];
}

/** Runs the first run under strace, with these options. */
function traced(app, skip, file, ...options) {
  const strace = needs({ skip }, which('strace'), 'strace');
  return app.run({ file: strace, args: ['-f', '-qq', '-o', 'trace', ...options, file] });
}

test('one core packs the same bytes as all, and unpacks the same files', async ({ app, skip }) => {
  needsCores(skip);
  const [taskset, ...flags] = onOneCore(skip);
  const wanted = withData(app);
  const file = await pack(app.build(), ['--compile']);
  const command = [process.execPath, `${DIST}/cli.mjs`, 'pack', app.binary, '--compile'];
  await app.output({ file: taskset, args: [...flags, ...command, '-o', 'one.pyz'] });
  expect(digestOf(`${app.root}/cwd/one.pyz`)).toBe(digestOf(file));
  expect(await app.output({ file })).toBe(wanted);
  const env = { PYLAUNCH_CACHE: `${app.root}/other` };
  expect(await app.output({ file: taskset, args: [...flags, file], env })).toBe(wanted);
});

test('unpacking starts a process for another core', async ({ app, skip }) => {
  needsCores(skip);
  withData(app);
  // Each read takes long enough for the other process to get a job.
  const slowly = ['-e', 'inject=pread64:delay_exit=2000'];
  await traced(app, skip, await packAlone(app), '-e', 'trace=openat,pread64', ...slowly);
  const trace = readFileSync(`${app.root}/cwd/trace`, 'utf8');
  expect(new Set(trace.match(/^\d+(?= .*\/data\/.*O_EXCL)/gm)).size).toBeGreaterThan(1);
});

test('every Python unpacks in parallel, and warns of nothing', async ({ app }) => {
  const wanted = withData(app);
  const file = await packAlone(app);
  for (const python of PYTHONS)
    expect(await app.output({ file: python, args: [file] }), python).toBe(wanted);
});

test('damage is refused whichever process meets it, and nothing is published', async ({ app }) => {
  withData(app);
  const file = await packAlone(app);
  const whole = readFileSync(file);
  for (let part = 0; part < PARTS; part++) {
    const bytes = Buffer.from(whole);
    bytes[bytes.indexOf(`MARK${part}`)] ^= 1;
    await app.refuses([write(file, bytes, 0o755), 'CRC', `data/a${part}`], { file });
    expect([...app.cached('apps'), ...app.cached('tmp')]).toEqual([]);
  }
});

/** A Python that runs `code` before the unpacker. */
function faultyPython(app, code) {
  const python = `${app.root}/faulty/python3`;
  // The head would otherwise go on with the Python behind this script.
  const claim = `import sys; sys.executable = sys.argv[1]`;
  const prelude = write(`${app.root}/prelude.py`, `import os, signal, sys\n${code}\n`);
  const script = `#!/bin/sh
case $1 in -IBSc) loader=$2; shift 2; exec ${PYTHON} -IBSc "$(cat ${prelude})
$loader" "$@" ;; esac
case "$1 $4" in '-BSc ') line=$2; shift 2; exec ${PYTHON} -BSc "${claim}
$line" "$@" ;; esac
exec ${PYTHON} "$@"`;
  return { PYLAUNCH_APP_PYTHON: write(python, script, 0o755) };
}

test('a killed process is not taken for damage, and nothing is published', async ({
  app,
  skip,
}) => {
  needsCores(skip);
  const wanted = withData(app);
  const file = await packAlone(app);
  const code = 'os.register_at_fork(after_in_child=lambda: os.kill(os.getpid(), signal.SIGKILL))';
  await app.refuses([file, 'was killed'], { file, env: faultyPython(app, code) });
  expect([...app.cached('apps'), ...app.cached('tmp')]).toEqual([]);
  expect(await app.output({ file })).toBe(wanted);
});

test.for([
  ['no process may be started', 'def fork(): raise BlockingIOError()\nos.fork = fork'],
  ['SIGCHLD is ignored', 'signal.signal(signal.SIGCHLD, signal.SIG_IGN)'],
])('a zip app unpacks where %s', async ([, code], { app }) => {
  const wanted = withData(app);
  const file = await packAlone(app);
  expect(await app.output({ file, env: faultyPython(app, code) })).toBe(wanted);
});
