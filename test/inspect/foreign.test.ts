import { expect } from 'vitest';
import { App, test } from '../support/app.js';
import { pack } from '../support/zip.js';

const REQUIRES = 'Requires-Dist: absent; platform_machine == "s390x" and python_version == "3.9"\n';

/** No machine that runs these tests is a mainframe. */
function forMainframe(app, cpu, metadata = '') {
  app.fields.pylaunch_platform = 'linux,s390x,cpython 3.9';
  const files = {
    'fast-1.0.dist-info/WHEEL': `Tag: cp39-cp39-manylinux2014_${cpu}\n`,
    'fast.py': '',
  };
  app.wheel('fast', files, { metadata });
  return app.main('').build();
}

const check = async (app, ...files) =>
  JSON.parse((await app.cli(['check', '--json', ...files])).stdout);

test('check approves the wheel for the target, and says what it could not check', async ({
  app,
}) => {
  const { findings, unchecked } = await check(app, forMainframe(app, 's390x').binary);
  expect(findings).toEqual([]);
  expect(unchecked).toEqual([expect.stringMatching(/linux s390x.*was not run/)]);
});

test("check finds a wheel for another CPU, and takes the target's markers", async ({ app }) => {
  const { findings } = await check(app, forMainframe(app, 'x86_64', REQUIRES).binary);
  expect(findings.map(({ kind }) => kind)).toEqual(['platform', 'requirement']);
});

test('explain and check open a zip app for another platform', async ({ app }) => {
  const file = await pack(forMainframe(app, 's390x'));
  expect((await check(app, file)).findings).toEqual([]);
  const { stdout } = await app.cli(['explain', file, '--import', 'fast']);
  expect(stdout).toContain('site-packages/fast.py');
  expect((await app.cli(['explain', file])).stdout).toContain('Not checked');
});

test('check takes several binaries, and one that cannot start hides no other', async ({ app }) => {
  const broken = new App(app.root, 'broken')
    .main('')
    .settings({ copy: ['absent'] })
    .build();
  const { targets } = await check(app, broken.binary, forMainframe(app, 'x86_64').binary);
  expect(targets.map(({ findings }) => findings[0].kind)).toEqual(['launch', 'platform']);
});
