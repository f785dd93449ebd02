import { cpSync, existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { symlink, remove, test } from '../../support/app.js';
import { DIST, IS_ROOT, needs, PYTHONS, which } from '../../support/machine.js';

const LATER = 'print("up", flush=True); input(); import dep; print(dep.V)';
// As gunicorn --daemon does with setproctitle, it leaves no trace of how it was started.
const DAEMON = `import ctypes, os, time
parent = os.getpid()
if os.fork(): os._exit(0)
os.closerange(3, 1024); os.chdir("/")
fields = open("/proc/self/stat").read().rpartition(") ")[2].split()
ctypes.memset(int(fields[45]), 0, int(fields[48]) - int(fields[45]))
while os.getppid() == parent: time.sleep(0.01)
`;

async function clear(app, wrapper = []) {
  const [file, ...args] = [
    ...wrapper,
    process.execPath,
    `${DIST}/cli.mjs`,
    'cache',
    'clear',
    '--json',
  ];
  return JSON.parse(await app.output({ file, args }));
}

async function expectToGoOn(child) {
  child.stdin.end('\n');
  expect(await child).toMatchObject({ stdout: 'up\nok', stderr: '' });
}

test.for(PYTHONS)(
  'a daemon on %s keeps its venv and its tree, until it ends',
  async (python, { app }) => {
    app.python = python;
    app.withDependency(DAEMON + LATER).build({ tree: false });
    // The shell keeps the pipes open, which Node closes when its child ends.
    const { child } = await app.start({ file: 'sh', args: ['-c', '"$0" | cat', app.binary] });
    expect(await clear(app)).toMatchObject({
      removed: [],
      inUse: [...app.cached('venvs'), ...app.cached('trees')],
    });
    await expectToGoOn(child);
    expect((await clear(app)).removed).toHaveLength(2);
  },
);

test('a program that the pruning cannot see keeps its venv', async ({ app, skip }) => {
  needs({ skip }, IS_ROOT && which('unshare'), 'root and unshare');
  const { child } = await app.withDependency(LATER).build().start();
  const inSandbox = ['unshare', '--pid', '--fork', '--mount-proc'];
  expect(await clear(app, inSandbox)).toMatchObject({ removed: [], inUse: app.cached('venvs') });
  await expectToGoOn(child);
});

test('a program that is no Python keeps the venv that is on its PATH', async ({ app }) => {
  app.withDependency(`import os
if os.fork() == 0: os.execvp("sh", ["sh", "-c", "echo up; read line; python3 -c 'import dep; print(dep.V)'"])`);
  const { child } = await app.start({
    file: 'sh',
    args: ['-c', '{ "$0"; echo ended >"$1"; } | cat', app.build().binary, 'done'],
  });
  while (!existsSync(`${app.root}/cwd/done`)) await setTimeout(10);
  expect((await clear(app)).removed).toEqual([]);
  await expectToGoOn(child);
});

test.for([
  ['takes the lock', 'flock', 1],
  ['hides the sentinel file', 'rename', 1],
  ['takes the venv', 'rename', 2],
])(
  'a launch goes on if it starts just before a clearing %s',
  async ([, call, nth], { app, skip }) => {
    const strace = needs({ skip }, which('strace'), 'strace');
    await app.withDependency(LATER).build().output({ input: '\n' });
    const log = `${app.root}/log`;
    const calls = call === 'rename' ? 'rename,renameat,renameat2' : call;
    const parking = [
      '-e',
      `trace=${calls}`,
      '-e',
      `inject=${calls}:delay_enter=1500000:when=${nth}`,
    ];
    const clearing = clear(app, [strace, '-f', '-qq', '-o', log, ...parking]);
    while (!existsSync(log) || readFileSync(log, 'utf8').split(` ${call}`).length <= nth)
      await setTimeout(10);
    const { child } = await app.start();
    await clearing;
    await expectToGoOn(child);
  },
);

test('sandboxes that are gone do not pile up in a cache that outlives them', async ({ app }) => {
  app.withDependency().build({ manifest: false });
  for (let number = 0; number < 20; number++) {
    const sandbox = `${app.root}/sandbox/${number}`;
    cpSync(app.runfiles, `${sandbox}/tool.runfiles`, { recursive: true });
    expect(await app.output({ file: symlink(app.binary, `${sandbox}/tool`) })).toBe('ok');
    remove(sandbox);
  }
  expect(Math.max(app.savedLaunches().length, app.cached('venvs').length)).toBeLessThan(10);
});
