import { rmSync } from 'node:fs';
import { expect } from 'vitest';
import { pathsUnder } from '../../support/app.js';
import { test } from '../../support/planned.js';

const MODULES = 300;
const CODE = `import big.deep.last, os
top = big.__path__[0]
files = [os.path.join(directory, name) for directory, _, names in os.walk(top) for name in names if name.endswith(".py")]
print(len(files), all(map(os.path.isfile, files)), big.deep.last.V)
print(sum(len(os.readlink(file)) >= 60 for file in files) <= 200)`;
const OUTPUT = `${MODULES + 2} True 1\nTrue`;

function withBigWheel(app) {
  const modules = Array.from({ length: MODULES }, (_, index) => [`big/deep/a${index}.py`, '']);
  app.wheel('big', { ...Object.fromEntries(modules), 'big/__init__.py': 'V = 0' });
  return app.main(CODE);
}

test('a large package that hides an implicit __init__.py has short symlinks, and is whole', async ({
  app,
}) => {
  app.file('pypi_big/site-packages/big/deep/last.py', 'V = 1');
  withBigWheel(app).implicitInits('pypi_big/site-packages/big/deep');
  await app.build().prints(OUTPUT);
});

test('a large package that two wheels share has short symlinks, and lost aliases come back', async ({
  app,
}) => {
  withBigWheel(app).wheel('more', { 'big/deep/last.py': 'V = 1' });
  await app.build().prints(OUTPUT);
  const [venv] = app.cached('venvs');
  const [shortName] = pathsUnder(venv).filter((path) => /\/\.in\/\w+$/.test(path));
  expect(shortName).toBeDefined();
  rmSync(shortName);
  await app.prints(OUTPUT);
});
