// The linter sees only an example of a saved launch. These tests check the heads with real ones.
import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { inlinedText } from '../../../build/inline.mjs';
import { pathsUnder, test, write } from '../../support/app.js';
import { needs, PROJECT, PYTHON, which } from '../../support/machine.js';
import { pack } from '../../support/zip.js';

const UNSET_NAME = 'SC2154';

// A word is text, perhaps after one of our variables. Nothing else in it is expanded.
const WORD = String.raw`(?:'[^']*'|\\'|"\$(?:_pl_\w+|@)"|[\w@+=:,./!-])+`;
const VALUES_OR_CALL = new RegExp(
  String.raw`^(?:# .*|${WORD}(?: +${WORD})*(?: +\|\| return 0)?)\n`,
  'gm',
);

const read = (path) => readFileSync(path, 'latin1');
const headOf = (file) =>
  read(file)
    .split('\n#pylaunch:writer\n')[0]
    .replace(/^":" r'''\n'$/m, '');
const savedIn = (app) =>
  pathsUnder(app.cache)
    .filter((path) => /launches\/.*\.sh$|\/launch\.sh$/.test(path))
    .map(read);

/** Launches a binary that needs every step, and behind a wrapper, every kind of freshness check. */
async function launch(app) {
  app.python = write(`${app.root}/wrapper`, `#!/bin/sh\nA=b exec ${PYTHON} -u "$@"\n`, 0o755);
  app.file('_main/libs/README');
  const settings = {
    isolated: true,
    bytecode: 'cache',
    libraryPaths: ['_main/libs'],
    env: { 'a.b': '$c', D: "'" },
  };
  await app.withDependency().settings(settings).build().prints('ok');
}

function unsetNamesIn(script) {
  const flags = ['--shell=sh', `--include=${UNSET_NAME}`, '--format=gcc', '-'];
  const { stdout, stderr } = execaSync('shellcheck', flags, { input: script, reject: false });
  expect(stderr).toBe('');
  return stdout.match(/\w+(?= is referenced)/g) ?? [];
}

function undefinedCallsIn(head, saved) {
  const called = saved.join('').match(/^_pl_\w+(?= )/gm);
  return called.filter((name) => !head.includes(`\n${name}() {\n`));
}

test('shellcheck finds no unset name in a launcher with its saved launch', async ({
  app,
  skip,
}) => {
  needs({ skip }, which('shellcheck'), 'shellcheck');
  await launch(app);
  const [head, saved] = [headOf(app.binary), savedIn(app)];
  const fromPython = inlinedText(`${PROJECT}/launcher/start/head/from-python.sh`);
  const script = [fromPython, head, ...saved].join('\n');
  expect(unsetNamesIn(`${script}\necho "$_pl_misspelt"`)).toEqual(['_pl_misspelt']);
  expect(undefinedCallsIn(head, saved)).toEqual([]);
});

test('shellcheck finds no unset name in a zip app with its saved launch', async ({ app, skip }) => {
  needs({ skip }, which('shellcheck'), 'shellcheck');
  const file = await pack(app.withDependency().build());
  await app.prints('ok', { file });
  const [head, saved] = [headOf(file), savedIn(app)];
  expect(unsetNamesIn([head, ...saved, 'echo "$_pl_misspelt"'].join('\n'))).toEqual([
    '_pl_misspelt',
  ]);
  expect(undefinedCallsIn(head, saved)).toEqual([]);
});

test('a saved launch only assigns values and calls commands', async ({ app }) => {
  await launch(app);
  const [saved] = savedIn(app);
  expect(saved).toContain('_pl_is_wrapped_as ');
  expect(saved.replace(VALUES_OR_CALL, '')).toBe('');
});
