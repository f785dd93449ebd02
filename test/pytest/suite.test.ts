import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { write } from '../support/app.js';
import { test } from '../support/pytest.js';

const NO_TESTS_COLLECTED = 5;
const ONE_TEST = { 'a_test.py': 'def test_a(): print("ran-a-")' };

test.for([
  ['--test_filter', [], { TESTBRIDGE_TEST_ONLY: 'other' }],
  ['-k', ['-k', 'other'], {}],
  ['-m under xdist', ['-n1', '-m', 'other'], {}],
])('a test of a suite that %s empties is skipped', async ([, args, env], { target }) => {
  target.with(ONE_TEST).options.push('--pylaunch-in-suite');
  const xml = `${target.root}/test.xml`;
  const result = await target.test(args, { ...env, XML_OUTPUT_FILE: xml });
  expect(result).toMatchObject({ exitCode: 0, ran: [] });
  expect(readFileSync(xml, 'utf8')).toMatch(/name="test_a"[^>]*><skipped/);
});

test('a file of a suite with no tests fails, even with a filter', async ({ target }) => {
  target.with({ 'a_test.py': '' }).options.push('--pylaunch-in-suite');
  expect((await target.test(['-k', 'other'])).exitCode).toBe(NO_TESTS_COLLECTED);
});

test('a lone pytest_test that a filter empties fails', async ({ target }) => {
  expect((await target.with(ONE_TEST).test(['-k', 'other'])).exitCode).toBe(NO_TESTS_COLLECTED);
});

test('the log names a conftest.py that is not among the inputs', async ({ target }) => {
  const conftest = write(`${target.workspace}/conftest.py`, '');
  const { exitCode, output } = await target.with(ONE_TEST).test();
  expect([exitCode, output]).toEqual([0, expect.stringContaining(`does not see ${conftest}`)]);
});
