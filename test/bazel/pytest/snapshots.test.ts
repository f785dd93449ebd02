import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pathsUnder } from '../../support/app.js';
import { usePytestPackages } from './packages.js';

const { attempt, bazel, declare } = usePytestPackages();

// Writes as syrupy does: by a rename, and when the session ends.
const SNAPSHOTTING = {
  'it_test.py': 'def test_it(): open(__file__ + ".out", "w").close()',
  '__snapshots__/old.ambr': 'old',
  '__snapshots__/unused.ambr': 'unused',
  'conftest.py': `import os, pathlib
def pytest_addoption(parser): parser.addoption("--snapshot-update", action="store_true")
def pytest_sessionfinish():
    directory = pathlib.Path(__file__).with_name("__snapshots__")
    for name in ["old.ambr", "new.ambr", *os.environ.get("MORE", "").split()]:
        (directory / "scratch").write_text("updated")
        (directory / "scratch").replace(directory / name)
    (directory / "unused.ambr").unlink(missing_ok=True)`,
};
const snapshotsIn = (path) =>
  Object.fromEntries(
    pathsUnder(`${path}/__snapshots__`).map((file) => [
      file.split('/').at(-1),
      readFileSync(file, 'utf8'),
    ]),
  );

test('snapshots reach the workspace under bazel run, and never under bazel test', async () => {
  const { label, path } = declare(SNAPSHOTTING);
  await bazel('test', label);
  expect(snapshotsIn(path)).toEqual({ 'old.ambr': 'old', 'unused.ambr': 'unused' });
  await bazel('run', label);
  const written = { 'new.ambr': 'updated', 'old.ambr': 'updated' };
  expect(snapshotsIn(path)).toEqual({ ...written, 'unused.ambr': 'unused' });
  expect(existsSync(`${path}/it_test.py.out`)).toBe(false);
  await bazel('run', label, '--', '--snapshot-update');
  expect(snapshotsIn(path)).toEqual(written);
});

test('a snapshot that the test could not see is not overwritten', async () => {
  const files = { ...SNAPSHOTTING, '__snapshots__/undeclared.ambr': 'precious' };
  const { label, path } = declare(files, 'env = {"MORE": "undeclared.ambr"}');
  const { exitCode, stdout } = await attempt('run', label);
  expect([exitCode, snapshotsIn(path)['undeclared.ambr']]).toEqual([1, 'precious']);
  expect(stdout).toContain("it is not in the test's data");
});
