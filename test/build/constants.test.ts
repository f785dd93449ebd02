import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CONSTANTS, listSourceFiles, withConstants } from '../../build/constants.mjs';

test('every copy of a value of constants.json is up to date; if not, run npm run constants', () => {
  const isStale = (file) =>
    withConstants(readFileSync(file, 'utf8')) !== readFileSync(file, 'utf8');
  expect(listSourceFiles().filter(isStale)).toEqual([]);
});

test.for([
  ['// Generated from constants.json.\nexport const PLAN_FORMAT = @;\n', 'PLAN_FORMAT'],
  ['# Generated from constants.json.\nNEVER_IMPORTED = b"@".split()\n', 'NEVER_IMPORTED'],
  ['# Generated from constants.json.\n_MAX_WHEEL_LAYERS = @\n', 'MAX_WHEEL_LAYERS'],
  ['# Generated from constants.json.\n_pl_cache_version=@\n', 'CACHE_VERSION'],
])('a stale value is replaced in %j', ([template, name]) => {
  expect(withConstants(template.replace('@', '0'))).toBe(template.replace('@', CONSTANTS[name]));
});
