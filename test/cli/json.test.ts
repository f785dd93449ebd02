import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { PYTHON } from '../support/machine.js';

/** The path of each key in a JSON value, with `[]` for the items of an array. */
function keyPathsOf(value, prefix = '') {
  if (Array.isArray(value)) return value.flatMap((item) => keyPathsOf(item, `${prefix}[]`));
  if (typeof value !== 'object' || value === null || prefix === 'variables') return [prefix];
  return Object.entries(value).flatMap(([name, inner]) =>
    inner?.length === 0
      ? `${prefix} ${name}`.trim()
      : keyPathsOf(inner, `${prefix} ${name}`.trim()),
  );
}

// Users' scripts read these. A release may add keys and values, but not rename any.
test('the JSON of every command keeps the spelling of its keys', async ({ app }) => {
  app.importRoot('both/one/site-packages', { 'clash/a.py': '', 'x.py': 'one = 1' });
  app.importRoot('both/two/site-packages', { clash: '', 'x.py': 'two = 2' });
  app.settings({ onConflict: 'warn' }).withDependency().build();
  write(`${app.runfiles}/_main/stray`, '');
  const commands = {
    explain: ['explain', app.binary],
    'explain --import': ['explain', app.binary, '--import', 'dep'],
    check: ['check', app.binary],
    prepare: ['prepare', app.binary],
    'cache list': ['cache', 'list'],
    'cache prune': ['cache', 'prune'],
    venv: ['venv', app.binary, 'venv'],
    pack: ['pack', app.binary, '-o', 'tool.pyz'],
    layers: ['layers', app.binary, '-o', 'layers', '--python', PYTHON],
    plan: ['plan', app.binary, '-o', 'tool.launch.plan'],
  };
  const reports = {};
  for (const [name, args] of Object.entries(commands)) {
    const { stdout, stderr } = await app.cli([...args, '--json']);
    expect(stdout, stderr).not.toBe('');
    reports[name] = JSON.parse(stdout);
  }
  const lines = Object.entries(reports).flatMap(([name, report]) =>
    [...new Set(keyPathsOf(report))].sort().map((path) => `${name}: ${path}\n`),
  );
  await expect(lines.join('')).toMatchFileSnapshot('json-keys.txt');
  expect(reports.explain.conflicts[0].winner.offers).toBe('the folder');
});
