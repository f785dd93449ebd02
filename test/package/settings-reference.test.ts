// With `--update`, this writes the table of settings in docs/reference/settings.md.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../launcher/read/settings/settings.js';
import { PROJECT } from '../support/machine.js';
import { attributeFor, code, table } from '../support/markdown.js';

const read = (path) => readFileSync(`${PROJECT}/${path}`, 'utf8');
const PAGE = 'docs/reference/settings.md';
const SETTINGS = Object.entries(JSON.parse(read('launch.schema.json')).properties).filter(
  ([key]) => key !== '$schema',
);
const SETTINGS_TABLE = /^\| key \|.*\n(\|.*\n)*/m;

/** No user sets these: pylaunch does, for the program or for itself. */
const SET_BY_PYLAUNCH = [
  'PYLAUNCH_ADDED_LIBRARY_PATH',
  'PYLAUNCH_APP',
  'PYLAUNCH_APP_PYTHON',
  'PYLAUNCH_COMMAND',
  'PYLAUNCH_COVERAGE_PATHS',
  'PYLAUNCH_EDITABLE_PID',
  'PYLAUNCH_WRAPPED',
  'PYLAUNCH_COVERAGE',
  'PYLAUNCH_COVERAGE_PATHS',
  'PYLAUNCH_DEFLATE_WORKER',
  'PYLAUNCH_MODULE',
  'PYLAUNCH_PRELOAD',
  'PYLAUNCH_PYTHONPATH',
  'PYLAUNCH_RESTARTED',
  'PYLAUNCH_VERSION',
];

test('the table of settings says what the schema says', async () => {
  const rows = SETTINGS.map(([key, setting]) => [
    code(key),
    code(attributeFor(key)),
    'default' in setting ? code(JSON.stringify(setting.default)) : '',
    setting.description,
  ]);
  expect(read(PAGE)).toMatch(SETTINGS_TABLE);
  const page = read(PAGE).replace(SETTINGS_TABLE, () =>
    table(['key', 'attribute', 'default', 'description'], rows),
  );
  await expect(page).toMatchFileSnapshot(`${PROJECT}/${PAGE}`);
});

test("the schema's defaults are the launcher's", () => {
  const defaults = SETTINGS.map(([key, setting]) => [key, setting.default]);
  expect(Object.fromEntries(defaults)).toEqual(DEFAULT_SETTINGS);
});

test('the page names the variables that the source reads, and no others', () => {
  const variablesIn = (text) =>
    new Set(
      text
        .match(/\b(PYLAUNCH|RULES_PYTHON)_[A-Z_]*[A-Z]\b/g)
        .filter((name) => !SET_BY_PYLAUNCH.includes(name)),
    );
  const sources = ['bazel', 'launcher']
    .flatMap((top) =>
      readdirSync(`${PROJECT}/${top}`, { recursive: true }).map((path) => `${top}/${path}`),
    )
    .filter((path) => /\.(bzl|py|sh|ts)$/.test(path));
  expect(variablesIn(read(PAGE))).toEqual(variablesIn(sources.map(read).join('\n')));
});
