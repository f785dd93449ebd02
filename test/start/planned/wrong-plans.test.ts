import { mkdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, remove, write } from '../../support/app.js';
import { PlannedApp, test } from '../../support/planned.js';
import { asRelease, LATEST } from '../../support/releases.js';

const edit = (change) => (app) => write(app.plan, change(readFileSync(app.plan)));
const replace = (from, to) => edit((bytes) => Buffer.from(bytes.toString().replace(from, to)));

/** Builds again, and puts the old plan back. */
const after = (change) => (app) => {
  const old = readFileSync(app.plan);
  change(app);
  write(app.build().plan, old);
};

const FAULTS = [
  ['empty', 'damaged', edit(() => '')],
  ['cut short', 'damaged', edit((bytes) => bytes.subarray(0, -1))],
  ['changed in one place', 'damaged', replace('site-packages/dep\0', 'site-packages/deq\0')],
  ['saved with CRLF', 'damaged', replace(/\n/g, '\r\n')],
  ['of a newer format', 'newer format', replace('plan 2 ', 'plan 3 ')],
  [
    "another binary's",
    'another binary',
    (app) => write(app.plan, readFileSync(new PlannedApp(app.root, 'other').main('').build().plan)),
  ],
  [
    'older than the imports',
    'imports',
    after((app) => app.importRoot('_main/own', { 'a.py': '' })),
  ],
  ['older than the settings', 'tool.launch.json', after((app) => app.settings({ isolated: true }))],
  [
    'older than a wheel',
    'dep-1.0.dist-info',
    after((app) => app.entries.delete('pypi_dep/site-packages/dep-1.0.dist-info/METADATA')),
  ],
];

test.for(FAULTS)(
  'a plan that is %s is refused, or Node plans again',
  async ([, words, spoil], { app }) => {
    spoil(app.withDependency().build());
    await app.refuses([words, 'tool.launch.plan', 'build the target again']);
    expect(app.cached('venvs')).toEqual([]);
    expect(await app.output({ env: { PYLAUNCH_NODE: process.execPath } })).toBe('ok');
  },
);

test('a change of imports that only the second stage shows is noticed', async ({ app }) => {
  asRelease(app.withDependency(), LATEST);
  await app.build().prints('ok');
  after(() => {
    app.importRoot('_main/own', { 'a.py': '' });
    asRelease(app, LATEST);
  })(app);
  await app.refuses(['_bazel_site_init.py', 'tool.launch.plan']);
});

test('a binary that a launch would refuse gets no plan', async ({ app }) => {
  app.wheel('dep', { 'dep.py': '' });
  app.wheel('dep', { 'dep.py': '' }, { version: '2.0', repository: 'second' });
  const result = () => app.cli(['plan', app.binary, '-o', app.plan]);
  app.main('').build();
  expect((await result()).stderr).toMatch(/warning: several versions of dep: 1.0 from pypi_dep/);
  await app.prints('');
  remove(app.plan);
  app.settings({ onConflict: 'error' }).build({ planned: false });
  expectRefusal(await result(), ['several versions of dep']);
  expect(() => readFileSync(app.plan)).toThrow('ENOENT');
});

test('settings that cannot be read are named, and the cache is not blamed', async ({ app }) => {
  app.withDependency().settings({}).build();
  const file = app.entries.get(`${app.runfilesPath}.launch.json`);
  remove(file);
  mkdirSync(file);
  await app.refuses(['cannot read', 'tool.launch.json']);
});
