import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect } from 'vitest';
import { meets } from '../../../launcher/locks/syntax/specifier.js';
import { inPythonRange, parsePythonRange } from '../../../launcher/read/settings/python-range.js';
import { parseSettings } from '../../../launcher/read/settings/settings.js';
import { pathsUnder, test, write } from '../../support/app.js';
import { PROJECT, PYTHON, PYTHON_VERSION, PYTHONS } from '../../support/machine.js';
import { bundlePython } from '../../support/native.js';

const schema = JSON.parse(readFileSync(`${PROJECT}/launch.schema.json`, 'utf8'));
const parse = (text) => parseSettings(Buffer.from(text), 'tool.launch.json');

test('the schema and the launcher accept the same settings', () => {
  const validate = new Ajv().compile(schema);
  const values = [
    true,
    null,
    1,
    '',
    'warn',
    'cache',
    'a.b',
    '>=3.9, <4',
    '3.9',
    [],
    ['a/b'],
    ['/a'],
    ['../a'],
    [1],
    {},
    { a: '1' },
    { a: 1 },
    { 'a=': '1' },
  ];
  for (const key of [...Object.keys(schema.properties), 'other', 'toString']) {
    for (const value of values) {
      const attempt = () => parse(JSON.stringify({ [key]: value }));
      if (validate({ [key]: value }))
        expect(attempt, `${key}: ${JSON.stringify(value)}`).not.toThrow();
      else
        expect(attempt, `${key}: ${JSON.stringify(value)}`).toThrow(
          new RegExp(`^tool.launch.json: .*"${key.replace('$', '.')}"`),
        );
    }
  }
  expect(() => parse('{"x": 1}')).toThrow(
    expect.objectContaining({
      hint: `the keys are ${Object.keys(schema.properties).slice(1).join(', ')}`,
    }),
  );
});

test('a file reads the same however an editor saved it', () => {
  const text = '{\r\n"env": {"A": "é"}\r\n}\r\n';
  const utf16 = (prefix) => Buffer.from(prefix + text, 'utf16le');
  for (const bytes of [`\uFEFF${text}`, utf16('\uFEFF'), utf16(''), utf16('\uFEFF').swap16()]) {
    expect(parse(bytes).env).toEqual({ A: 'é' });
  }
});

test('another encoding is refused by name, unless no value depends on it', () => {
  const utf32 = Buffer.from([...'\uFEFF{}'].map((each) => `${each}\0`).join(''), 'utf16le');
  const halfAPair = Buffer.from('\uFEFF{"env": {"A": "\uD800"}}', 'utf16le');
  for (const bytes of [utf32, halfAPair, Buffer.from('{\xA0}', 'latin1')])
    expect(() => parse(bytes)).toThrow('tool.launch.json: line 1 is not UTF-8 or UTF-16 text');
  expect(parse(Buffer.from('{"$schema": "é.json", "isolated": true}', 'latin1')).isolated).toBe(
    true,
  );
  expect(parse('{"env": {"A": "\uFFFD"}}').env).toEqual({ A: '\uFFFD' });
});

test('requiresPython agrees with PEP 440', () => {
  const release = (minLength) =>
    fc
      .array(fc.integer({ min: 2, max: 4 }), { minLength, maxLength: 3 })
      .map((parts) => parts.join('.'));
  const clause = fc.oneof(
    fc.tuple(fc.constantFrom('==', '!=', '<', '<=', '>', '>='), release(1)),
    fc.tuple(fc.constant('~='), release(2)),
    fc.tuple(fc.constantFrom('==', '!='), release(1), fc.constant('.*')),
  );
  const range = fc
    .array(
      clause.map((parts) => parts.join('')),
      { minLength: 1, maxLength: 2 },
    )
    .map(String);
  fc.assert(
    fc.property(release(3), range, (version, text) => {
      expect(inPythonRange(version.split('.').map(Number), parsePythonRange(text))).toBe(
        meets(version, text),
      );
    }),
    { numRuns: 2000 },
  );
});

test.for([
  ['{"isolated": true,}', 'not valid JSON'],
  ['[]', 'not a JSON object'],
  [`{"env": ${'['.repeat(400_000)}${']'.repeat(400_000)}}`, 'wrong value for "env": [[['],
  [`{"pins": ${'{"a":'.repeat(100_000)}1${'}'.repeat(100_001)}`, 'wrong value for "pins"'],
  [Buffer.from('{\n"env": {"CITY": "Málaga"}}', 'latin1'), 'line 2 is not UTF-8 or UTF-16'],
  [' '.repeat(2 ** 20 + 1), 'larger than 1 MiB'],
])('a bad file stops the launch with its name (%#)', async ([text, cause], { app }) => {
  await app.main('').settings(text).build().refuses([cause, 'tool.launch.json']);
});

test("env is literal, beats the caller's, and may have any name", async ({ app }) => {
  const env = { A: '$HOME `x` \'"\n', 'B-C': 'é', UID: '7', EMPTY: '' };
  app.main(
    `import json, os; print(json.dumps({n: os.environ[n] for n in ${JSON.stringify(Object.keys(env))}}))`,
  );
  expect(
    JSON.parse(
      await app
        .settings({ env })
        .build()
        .output({ env: { A: 'given' } }),
    ),
  ).toEqual(env);
});

test("isolated hides PYTHONPATH and the user's packages, from children too", async ({ app }) => {
  write(`${app.root}/extra/by_path.py`, '');
  write(`${app.root}/home/.local/lib/python${PYTHON_VERSION}/site-packages/by_user.py`, '');
  const check =
    'import importlib.util as u; print([bool(u.find_spec(n)) for n in ("by_path", "by_user", "dep")], flush=True)';
  app.withDependency(
    `${check}\nimport subprocess, sys; subprocess.run([sys.executable, "-c", '${check}'])`,
  );
  const env = { PYTHONPATH: `${app.root}/extra` };
  await app.build().prints('[True, True, True]\n[True, True, True]', { env });
  await app
    .settings({ isolated: true })
    .build()
    .prints('[False, False, True]\n[False, False, True]', { env });
});

test('a binary can have its own interpreter, flags and entry', async ({ app }) => {
  app.python = '/absent/python';
  app.file('_main/app/other.py', 'import sys; print(__name__, sys.flags.optimize)');
  const settings = {
    interpreter: PYTHON,
    interpreterArgs: ['-O'],
    mainModule: 'app.other',
    requiresPython: '>=3.8.1',
  };
  await app.main('').settings(settings).build().prints('__main__ 1');
  await app
    .settings({ ...settings, requiresPython: '<3.8' })
    .build()
    .refuses(['requiresPython "<3.8"', PYTHON]);
});

const CHILD_TOO =
  'import dep, json, subprocess, sys; subprocess.run([sys.executable, "-c", "import dep, decimal"], env={}, check=True)';
const bytecodeIn = (directory) => pathsUnder(directory).filter((path) => path.endsWith('.pyc'));

test('with bytecode: cache, none goes to the interpreter or the runfiles, and no variable leaks', async ({
  app,
}) => {
  bundlePython(app).withDependency(
    `${CHILD_TOO}; import os; print([n for n in os.environ if "PYTHON" in n])`,
  );
  await app.settings({ bytecode: 'cache' }).build().prints('[]');
  expect([...bytecodeIn(`${app.root}/src`), ...bytecodeIn(app.runfiles)]).toEqual([]);
  expect(bytecodeIn(app.cache).join()).toMatch(/decimal\./);
});

test.for(PYTHONS)(
  'with bytecode: off, none of the program is written on %s',
  async (python, { app }) => {
    app.python = python;
    await app.withDependency(CHILD_TOO).settings({ bytecode: 'off' }).build().prints('');
    expect(bytecodeIn(app.root).filter((path) => !path.includes('/_pylaunch_site/'))).toEqual([]);
  },
);

test('by default bytecode outlives the venv, and stays out of symlinked source directories', async ({
  app,
}) => {
  app.wheel('flat', { 'flat.py': '' });
  write(`${app.root}/src/directory/inner.py`, '');
  app.entries.set('_main/linked', `${app.root}/src/directory`);
  await app.withDependency('import dep, flat, linked.inner').build().prints('');
  expect(bytecodeIn(`${app.root}/src`)).toEqual([]);
  expect(bytecodeIn(app.runfiles).join()).toMatch(/pypi_dep.*__init__.*pypi_flat.*flat/);
  expect(bytecodeIn(app.cache).join()).toMatch(/inner\./);
});
