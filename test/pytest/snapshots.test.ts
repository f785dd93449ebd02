import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../support/pytest.js';

const OPTIONS = `def pytest_addoption(parser):
    for name in ("--snapshot-update", "--force-regen", "--update-db"):
        parser.addoption(name, action="store_true")`;
const CHANGES = `def test_it(request):
    here = request.path.parent
    for name in ("input.db", "replaced.db", "__snapshots__/unused.ambr"):
        (here / name).unlink()
    for name in ("replaced.db", "golden.yml", "__snapshots__/new.ambr"):
        (here / name).write_text("new")`;
const SOURCES = ['input.db', 'replaced.db', '__snapshots__/unused.ambr'];
const NAMES = [...SOURCES, 'golden.yml', '__snapshots__/new.ambr'];

test.for([
  ['svc/snapshotter', [], ['old', 'old', 'old', '', 'new']],
  ['snapshots', [], ['old', 'old', 'old', '', 'new']],
  ['svc', ['--update-db'], ['old', 'old', 'old', '', 'new']],
  ['svc', ['--force-regen'], ['old', 'new', 'old', 'new', 'new']],
  ['snapshots', ['--snapshot-update'], ['old', 'new', '', 'new', 'new']],
])(
  'bazel run in %s with %j leaves the workspace as %j',
  async ([pkg, args, wanted], { target }) => {
    const files = Object.fromEntries(SOURCES.map((name) => [`${pkg}/${name}`, 'old']));
    target.with({ ...files, [`${pkg}/a_test.py`]: CHANGES, 'conftest.py': OPTIONS });
    expect((await target.run(args)).exitCode).toBe(0);
    const paths = NAMES.map((name) => `${target.workspace}/${pkg}/${name}`);
    expect(paths.map((path) => (existsSync(path) ? readFileSync(path, 'utf8') : ''))).toEqual(
      wanted,
    );
  },
);

test('bazel run names a file that a test wrote and that stays in the runfiles', async ({
  target,
}) => {
  const { output } = await target
    .with({ 'a_test.py': 'def test_it(): open("out.txt", "w")' })
    .run();
  expect(output).toContain('pylaunch: out.txt was written only to the runfiles');
});

test('syrupy writes a new snapshot to the workspace and removes an unused one', async ({
  target,
}) => {
  target.with({
    'a_test.py': 'def test_it(snapshot): assert snapshot == "value"',
    '__snapshots__/a_test.ambr': "# serializer version: 1\n# name: test_gone\n  'old'\n# ---\n",
  });
  expect((await target.run(['-psyrupy', '--snapshot-update'])).exitCode).toBe(0);
  const text = readFileSync(`${target.workspace}/__snapshots__/a_test.ambr`, 'utf8');
  expect([text.includes("'value'"), text.includes('test_gone')]).toEqual([true, false]);
});
