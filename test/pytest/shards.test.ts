import fc from 'fast-check';
import { expect } from 'vitest';
import { pytestPackages } from '../support/machine.js';
import { PytestTarget, test } from '../support/pytest.js';

const SET = (count) => `{f"n{n}" for n in range(${count})}`;
const parametrized =
  (values, more = '') =>
  (name, count) =>
    `@pytest.mark.parametrize("case", ${values(count)}${more})\ndef test_${name}(case): ran("${name}", case)`;

/** Ways to write a function with the cases n0, n1 and so on, in an order that differs by process. */
const SHAPES = {
  set: parametrized((count) => `list(${SET(count)})`),
  'sorted by length': parametrized((count) => `sorted(${SET(count)}, key=len)`),
  shuffled: parametrized((count) => `random.sample(sorted(${SET(count)}), ${count})`),
  'random ids': parametrized((count) => `list(${SET(count)})`, ', ids=lambda _: uuid.uuid4().hex'),
  fixture: (name, count) => `@pytest.fixture(params=list(${SET(count)}))
def for_${name}(request): return request.param
class Test${name}:
    def test_it(self, for_${name}): ran("${name}", for_${name})`,
  'generated functions': (name, count) => `for number, case in enumerate(${SET(count)}):
    globals()[f"test_${name}_{number}"] = lambda case=case: ran("${name}", case)`,
};
const PRELUDE = 'import pytest, random, uuid\ndef ran(name, case): print(f"ran-{name}_{case}-")';

async function runShards(target, hashSeeds, args = []) {
  const results = [];
  for (const [index, seed] of hashSeeds.entries()) {
    const shard = { TEST_TOTAL_SHARDS: `${hashSeeds.length}`, TEST_SHARD_INDEX: `${index}` };
    results.push(await target.test(args, { ...shard, PYTHONHASHSEED: `${seed}` }));
  }
  return results;
}

test('over random suites, shard counts and hash seeds, every test runs exactly once', async ({
  directory,
  skip,
}) => {
  const aFunction = fc.tuple(
    fc.constantFrom(...Object.keys(SHAPES)),
    fc.integer({ min: 1, max: 9 }),
  );
  const files = fc.array(fc.array(aFunction, { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 3,
  });
  const hashSeeds = fc.uniqueArray(fc.nat(), { minLength: 2, maxLength: 4 });
  let round = 0;
  const property = fc.asyncProperty(files, hashSeeds, async (suite, seeds) => {
    const target = new PytestTarget(`${directory}/${round++}`, pytestPackages({ skip }));
    const wanted = [];
    suite.forEach((functions, file) => {
      const definitions = functions.map(([shape, count], at) => {
        for (let n = 0; n < count; n++) wanted.push(`f${file}x${at}_n${n}`);
        return SHAPES[shape](`f${file}x${at}`, count);
      });
      target.with({ [`f${file}_test.py`]: [PRELUDE, ...definitions].join('\n') });
    });
    const results = await runShards(target, seeds);
    expect(results.flatMap(({ ran }) => ran).sort()).toEqual(wanted.sort());
    expect(results.map(({ exitCode }) => exitCode)).toEqual(seeds.map(() => 0));
  });
  await fc.assert(property, { numRuns: 8 });
});

const ORDERED = ['a', 'b', 'c'].map((name) =>
  parametrized((count) => `range(${count})`)(name, name === 'a' ? 7 : 1),
);

test.for([
  ['function', [7, 1, 1]],
  ['case', [3, 3, 3]],
])('shard_by = "%s" gives three shards %j tests', async ([unit, counts], { target }) => {
  target.with({ 'a_test.py': [PRELUDE, ...ORDERED].join('\n') }).options = [
    `--pylaunch-shard-by=${unit}`,
  ];
  const results = await runShards(target, [1, 2, 3]);
  expect(results.map(({ ran }) => ran.length)).toEqual(counts);
  expect(new Set(results.flatMap(({ ran }) => ran)).size).toBe(9);
});

test.for([
  ['test_c', [], [0, 0, 0]],
  ['test_c', ['-n1'], [0, 0, 0]],
  ['misspelt', [], [5, 5, 5]],
])('with -k %s and %j, the shards end with %j', async ([word, more, statuses], { target }) => {
  target.with({ 'a_test.py': [PRELUDE, ...ORDERED].join('\n') });
  const results = await runShards(target, [1, 2, 3], ['-k', word, ...more]);
  expect(results.map(({ exitCode }) => exitCode)).toEqual(statuses);
});
