import { execaSync } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMarker } from '../../launcher/locks/syntax/markers.js';
import { SyntaxProblem } from '../../launcher/locks/syntax/problem.js';
import { meets, parseSpecifier } from '../../launcher/locks/syntax/specifier.js';
import { needs } from '../support/machine.js';

// Older releases have other rules for `<` and `>`, and for markers that compare no versions.
const IS_RECENT = `import packaging as p; assert tuple(map(int, p.__version__.split(".")[:2])) >= (26, 2)`;
const hasPackaging = !execaSync('python3', ['-c', IS_RECENT], { reject: false }).failed;

/** Gives the cases in which we differ from `packaging`. An answer of null stands for a refusal. */
function disagreements(context, cases, expression, ours) {
  needs(context, hasPackaging, 'packaging 26.2 or later in python3');
  const code = `
import json, sys
from packaging.markers import Marker
from packaging.specifiers import SpecifierSet
def answer(case):
    try:
        return ${expression}
    except ValueError:
        return None
print(json.dumps([answer(case) for case in json.load(sys.stdin)]))`;
  const { stdout } = execaSync('python3', ['-c', code], { input: JSON.stringify(cases) });
  const answers = JSON.parse(stdout);
  // The cases prove little if nearly all have one answer.
  for (const answer of [true, false])
    expect(answers.filter((each) => each === answer).length).toBeGreaterThan(cases.length / 10);
  return cases
    .map((given, index) => ({ given, ours: ours(...given), theirs: answers[index] }))
    .filter((each) => each.ours !== each.theirs)
    .slice(0, 10);
}

const pick = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''));
const OPERATORS = ['==', '!=', '<', '<=', '>', '>=', '~=', '==='];
const CONTAINS = 'SpecifierSet(case[1]).contains(case[0], prereleases=True)';
const contains = (version, text) =>
  parseSpecifier(text) === undefined ? null : meets(version, parseSpecifier(text));

test('each operator agrees with packaging on every pair of close versions', (context) => {
  const versions = ['1', '1.0', '1.1'].flatMap((release) =>
    ['', 'a1', 'rc1'].flatMap((pre) =>
      ['', '.post0', '.post1'].flatMap((post) =>
        ['', '.dev0', '.dev1'].map((dev) => release + pre + post + dev),
      ),
    ),
  );
  const cases = versions.flatMap((version) =>
    versions.flatMap((bound) =>
      OPERATORS.flatMap((operator) => [
        [version, operator + bound],
        [`${version}+cpu`, operator + bound],
      ]),
    ),
  );
  expect(disagreements(context, cases, CONTAINS, contains)).toEqual([]);
});

test('specifiers agree with packaging in every spelling', (context) => {
  const rarely = (...choices) => fc.oneof({ weight: 3, arbitrary: pick('') }, pick(...choices));
  const release = joined(
    rarely('0!', '1!'),
    pick(
      '1',
      '1.0',
      '1.0.0',
      '1.00',
      '1.1',
      '1.10',
      '2',
      '0',
      '1.9007199254740993',
      '1.9007199254740992',
    ),
  );
  const local = rarely('+cpu', '+CPU', '+1.a', '+01-a', '+');
  const suffixes = [
    rarely('a', 'a1', '.alpha.1', '-B2', 'c1', 'rc1', '_preview1'),
    rarely('.post1', '-1', 'rev', '.r1', '.POST0'),
    rarely('.dev1', 'dev', '-dev-0'),
    local,
  ];
  const version = joined(rarely('v'), release, ...suffixes);
  const ordinary = OPERATORS.filter((operator) => operator !== '~=');
  const clause = fc.oneof(
    joined(pick(...ordinary), rarely(' '), version),
    joined(pick('==', '!=', '!=', '>='), release, rarely('a1'), pick('.*')),
    // packaging 26.2 takes the prefix of ~= from the text, and so needs the normal spelling.
    joined(pick('~='), pick('1', '1.0', '1.0.0', '1.1', '1!1.0'), rarely('a1', '.post1'), local),
  );
  const specifier = fc.array(clause, { minLength: 1, maxLength: 2 }).map((each) => each.join(', '));
  const cases = fc.sample(fc.tuple(version, specifier), 20_000);
  expect(disagreements(context, cases, CONTAINS, contains)).toEqual([]);
});

test('markers agree with packaging', (context) => {
  const VALUES = {
    python_version: ['3.9', '3.10', '3', '3.*', '3.9 3.10'],
    python_full_version: ['3.13.0', '3.13.0rc1', '3.13.0a2', '3.13', '3.9.18', '3.13.*'],
    implementation_version: ['7.3.13', '3.13.0c1', '3.13.0'],
    platform_release: ['6.1.0-13-amd64', '23.1.0', '5', '10', '6.1', 'NT', ''],
    platform_version: ['#1 SMP', '10.0.19041', '10', '10.0'],
    platform_machine: ['x86_64', 'arm64', 'arm'],
    sys_platform: ['linux', 'linux2', 'win32', 'Linux'],
    extra: ['fast-mode', 'fast', ''],
  };
  // Other text has no such operators: packaging fails on them only when it comes to evaluate.
  const textual = [...OPERATORS.slice(0, -2), 'in', 'not in'];
  const comparison = fc.oneof(
    ...Object.entries(VALUES).map(([name, values]) =>
      fc
        .tuple(pick(...textual), pick(...values), pick('"', "'"), fc.boolean())
        .map(([operator, value, quote, isSwapped]) => {
          const parts = [name, operator, quote + value + quote];
          return (isSwapped ? parts.reverse() : parts).join(' ');
        }),
    ),
    joined(
      pick('python_full_version ', 'platform_release'),
      pick('~=', '==='),
      pick('"3.13.0"', '"6.1"'),
    ),
  );
  const { marker } = fc.letrec((tie) => ({
    marker: fc.oneof(
      { maxDepth: 3 },
      comparison,
      joined(tie('marker'), pick(' and ', ' or '), tie('marker')),
      joined(pick('('), tie('marker'), pick(')', ' )')),
    ),
  }));
  const environment = fc.record(
    Object.fromEntries(Object.entries(VALUES).map(([name, values]) => [name, pick(...values)])),
  );
  const cases = fc.sample(fc.tuple(marker, environment), 10_000);
  const evaluate = (text, values) =>
    parseMarker(text)({ variable: (name) => values[name], extra: values.extra });
  expect(disagreements(context, cases, 'Marker(case[0]).evaluate(case[1])', evaluate)).toEqual([]);
});

test.for([
  ['os.name == "nt" and os_name == "x" or sys.platform != "win32"', true],
  ['python_implementation == "CPython"', true],
  ['extra == "Fast_Mode"', true],
  ['extra == "slow"', false],
])('the marker %s is %s', ([text, wanted]) => {
  const values = {
    os_name: 'posix',
    sys_platform: 'linux',
    platform_python_implementation: 'CPython',
  };
  expect(parseMarker(text)({ variable: (name) => values[name], extra: 'fast-mode' })).toBe(wanted);
});

test.for([
  '',
  'os_name',
  'os_name ==',
  '(os_name == "a"',
  'os_name == "a" or',
  'os_name == "a" "b"',
  'os_name or "a"',
  'os_name ~= "1.0"',
  'python_version ~= "3"',
])('the marker %j is refused', (text) => {
  expect(() => parseMarker(text)).toThrow(SyntaxProblem);
});
