import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/machine.js';

// ESLint sees to the order of the directories. This looks inside them, at types too.
test.for([
  ['ts', /from '(\.[^']*)\.js'/g],
  ['py', /from \.(\w+) import/g],
])('no .%s files import each other in a circle', ([extension, pattern]) => {
  const files = readdirSync(`${PROJECT}/launcher`, { recursive: true }).filter((path) =>
    path.endsWith(`.${extension}`),
  );
  const importsOf = (file) =>
    [...readFileSync(`${PROJECT}/launcher/${file}`, 'utf8').matchAll(pattern)].map(([, name]) =>
      join(dirname(file), `${name}.${extension}`),
    );
  const done = new Set();
  const circles = [];
  const visit = (file, chain) => {
    if (chain.includes(file)) circles.push([...chain.slice(chain.indexOf(file)), file].join(' > '));
    if (chain.includes(file) || done.has(file)) return;
    for (const next of importsOf(file)) visit(next, [...chain, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(files.flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(circles).toEqual([]);
});
