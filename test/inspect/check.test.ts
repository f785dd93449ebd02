import { expect } from 'vitest';
import { expectRefusal, test, write } from '../support/app.js';

const PACKAGE = '[[package]]\nname = "alpha"\nversion = "1.0"\n';

function check(app, lock, ...args) {
  write(`${app.root}/cwd/my.lock`, lock);
  return app.cli(['check', app.main('').build().binary, '--lock', 'my.lock', ...args]);
}

test.for([
  ['', 'my.lock lists no packages'],
  ['version = 1\n', 'my.lock lists no packages'],
  ['other==1', "gives no version for any of the binary's distributions, so nothing was compared"],
  ['alpha', 'gives no version'],
  ['alpha==1.0 ; python_version >= "3.40"', 'has alpha only for another Python or system'],
  [
    'alpha==1 ; os_name == "a"\nalpha==2 ; os_name == "b"',
    'no locked version of alpha is for this',
  ],
  [
    `version = 1\nrequires-python = ">=3.40"\n${PACKAGE}`,
    'is for Python >=3.40, not for Python 3.',
  ],
  [`${PACKAGE}[metadata]\npython-versions = "^3.40"`, 'is for Python ^3.40'],
  [`[[metadata.targets]]\nrequires_python = "<3"\n${PACKAGE}`, 'is for Python <3'],
  [
    `lock-version = "1.0"\nenvironments = ["os_name == 'nt'"]\n${PACKAGE}`,
    `is for "os_name == 'nt'"`,
  ],
  [
    '{"_meta": {"requires": {"python_version": "2.7"}}, "default": {"alpha": "==1.0"}}',
    'is for Python 2.7',
  ],
  ['version = 1\n[[distribution]]\nname = "alpha"\nversion = "2.0"', 'but my.lock locks ==2.0'],
  ['alpha==1.0\nalpha==2.*', 'my.lock:2 locks ==2.*'],
  ['alpha<1.0.post1.dev0,>1.0', 'my.lock:1 locks'],
])('the lock %j is a finding', async ([lock, message], { app }) => {
  app.wheel('alpha', {});
  const { exitCode, stdout } = await check(app, lock, '--json');
  expect([exitCode, JSON.parse(stdout).findings]).toEqual([
    1,
    [{ kind: 'lock', message: expect.stringContaining(message) }],
  ]);
});

test('check says how much the lock covers, and warns of what it skips', async ({ app }) => {
  for (const name of ['alpha', 'beta', 'gamma']) app.wheel(name, {});
  const lock = 'alpha>1.0rc1\nalpha>=1,==1.0\nalpha==2\nbeta\n--odd\nunused==1';
  expect(await check(app, lock)).toMatchObject({
    exitCode: 0,
    stdout: 'my.lock covers 1 of 3 distributions, not beta and gamma\n@@//app:tool: no findings',
    stderr: 'pylaunch: warning: my.lock:5: ignoring the unknown option "--odd"',
  });
  const { stdout } = await app.cli(['check', app.binary, '--lock', '-', '--json'], { input: lock });
  expect(JSON.parse(stdout)).toEqual({
    target: '@@//app:tool',
    findings: [],
    lock: { file: 'stdin', covered: ['alpha'], uncovered: ['beta', 'gamma'] },
  });
});

test("a binary with no distributions passes against its workspace's lock", async ({ app }) => {
  expect(await check(app, 'alpha==1')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('covers 0 of 0 distributions'),
  });
});

test('a conda environment is refused, not passed', async ({ app }) => {
  app.wheel('alpha', {});
  const result = await check(app, 'name: demo\ndependencies:\n  - pip:\n      - alpha==1.0\n');
  expectRefusal(result, ['my.lock', 'conda', 'uv.lock']);
});

test("a distribution's requirements follow packaging's rules", async ({ app }) => {
  const needed = ['beta>1.0rc1', 'beta<1.0.post1', 'absent ; platform_machine > "a"'];
  app.wheel('alpha', {}, { metadata: needed.map((each) => `Requires-Dist: ${each}\n`).join('') });
  app.wheel('beta', {});
  expect(await app.cli(['check', app.main('').build().binary])).toMatchObject({
    exitCode: 0,
    stdout: '@@//app:tool: no findings',
  });
});
