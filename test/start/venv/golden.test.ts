import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { PROJECT } from '../../support/machine.js';

function draw(directory, indent = '') {
  return readdirSync(directory)
    .sort()
    .flatMap((name) => {
      const path = `${directory}/${name}`;
      if (lstatSync(path).isSymbolicLink()) return `${indent}${name} -> ${readlinkSync(path)}`;
      if (lstatSync(path).isFile()) return indent + name;
      return [`${indent}${name}/`, ...draw(path, `${indent}  `)];
    });
}

test('a finished venv is the tree that the architecture page draws', async ({ app }) => {
  app.wheel('flask', {
    'flask/__init__.py': 'def main(): pass',
    'flask-1.0.dist-info/entry_points.txt': '[console_scripts]\nflask = flask:main\n',
  });
  app.importRoot('pypi_auth/site-packages', { 'google/auth/__init__.py': 'V = 1' });
  app.importRoot('pypi_protobuf/site-packages', { 'google/protobuf/__init__.py': 'V = 1' });
  const site = app.importRoot('pypi_tool/site-packages', {
    'tool/__init__.py': 'V = 1',
    'tool/templates/env.py': '',
  });
  app.implicitInits(`${site}/tool/templates`).main('').build({ planned: true });
  const venv = await app.output({ env: { PYLAUNCH_PREPARE: 'private' } });

  const tree = draw(venv)
    .join('\n')
    .replaceAll(app.runfiles, 'RUNFILES')
    .replace(/(?<=python3 -> ).*/, 'INTERPRETER')
    .replaceAll(/python3\.\d+/g, 'python3.12');
  const page = readFileSync(`${PROJECT}/docs/architecture.md`, 'utf8');
  expect(tree).toBe(/```\n(\.pylaunch\/\n[^`]*)\n```/.exec(page)?.[1]);
});
