import { readdirSync, readFileSync } from 'node:fs';
import { subset } from 'semver';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/machine.js';

const read = (path) => readFileSync(`${PROJECT}/${path}`, 'utf8');
const { version, engines } = JSON.parse(read('package.json'));
const { packages } = JSON.parse(read('package-lock.json'));

test('every dependency supports every Node that `engines` names', () => {
  const ranges = Object.entries(packages).filter(([, each]) => each.engines?.node);
  expect(ranges.map(([path]) => path)).toContain('node_modules/yargs');
  const narrower = ranges.filter(([, each]) => !subset(engines.node, each.engines.node));
  expect(narrower.map(([path, each]) => `${path} needs ${each.engines.node}`)).toEqual([]);
});

test('the module, the lock file and the manual name the version of the package', () => {
  const pages = readdirSync(`${PROJECT}/docs`, { recursive: true }).map((name) => `docs/${name}`);
  const text = ['MODULE.bazel', 'README.md', ...pages.filter((page) => page.endsWith('.md'))]
    .map(read)
    .join('');
  const named = [...text.matchAll(/name = "pylaunch",\s+version = "(.*?)"/g)];
  expect(named.length).toBeGreaterThan(1);
  expect(new Set([packages[''].version, ...named.map((match) => match[1])])).toEqual(
    new Set([version]),
  );
});

test('the changelog starts with this version', () => {
  expect(/^## (.*)/m.exec(read('CHANGELOG.md'))[1]).toBe(version);
});
