import { execaSync } from 'execa';
import { expect } from 'vitest';
import { write } from './app.js';
import { PROJECT } from './machine.js';

/** Adds the pack of bytecode that the build makes for a wheel's repository. Gives its file. */
export function compilePack(app, repository, python = app.python) {
  const files = [...app.entries].filter(([runfilesPath]) =>
    runfilesPath.startsWith(`${repository}/site-packages/`),
  );
  const sourceList = write(
    `${app.root}/sources`,
    files.map((each) => `${each.join('\n')}\n`).join(''),
  );
  const pack = app.file(`${repository}/pkg.pylaunch-pyc`);
  const script = `${PROJECT}/bazel/private/compile_pack.py`;
  const { stderr } = execaSync(python, ['-BsS', script, pack, sourceList], {
    env: { PYTHONHASHSEED: '0' },
  });
  expect(stderr).toBe('');
  return pack;
}
