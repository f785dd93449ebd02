import { expect, test } from 'vitest';
import { acceptPlan } from '../../../launcher/plan/plan.js';
import { canonicalVersion } from '../../../launcher/base/version.js';
import { symlinksOf, planInMemory } from '../../support/memory.js';

const TWO = {
  'a/site-packages/My.Proto-1.0.dist-info/METADATA': 'Version: 1.0\n',
  'a/site-packages/proto/x.py': '1',
  'b/site-packages/my_proto-2.0_cpu.dist-info/METADATA': 'version: 2.0+cpu\r\n',
  'b/site-packages/proto/x.py': '2',
  'b/site-packages/extra.py': '',
  'b/bin/tool': '',
};
const repositoriesIn = ({ layout }) => [
  ...new Set([...layout.values()].flatMap(({ runfilesPath }) => runfilesPath?.[0] ?? [])),
];

test('the first version wins whole, with one warning', () => {
  const { plan } = planInMemory(TWO);
  expect(repositoriesIn(plan)).toEqual(['a']);
  expect(acceptPlan(plan)).toEqual([
    'several versions of my-proto: 1.0 from a wins over 2.0+cpu from b',
  ]);
});

test.for(['2.0+cpu', '2.0.0', 'v2'])(
  'the pin %s picks the second, quietly even with onConflict: error',
  (pin) => {
    const { plan } = planInMemory(TWO, {
      settings: { pins: { 'MY-PROTO': pin, unused: '1' }, onConflict: 'error' },
    });
    expect([repositoriesIn(plan), acceptPlan(plan)]).toEqual([['b'], []]);
  },
);

test('onConflict can refuse or be silent, and a pin that fits nothing is refused', () => {
  const accept = (settings) => acceptPlan(planInMemory(TWO, { settings }).plan);
  expect(accept({ onConflict: 'ignore' })).toEqual([]);
  expect(() => accept({ onConflict: 'error' })).toThrow('1.0 from a wins over 2.0+cpu from b');
  expect(() => accept({ pins: { my_proto: '3' } })).toThrow(
    'my-proto 3, but the dependencies have 1.0 from a, 2.0+cpu from b',
  );
});

test('the same version twice is no conflict', () => {
  const { plan } = planInMemory({
    ...TWO,
    'b/site-packages/my_proto-2.0_cpu.dist-info/METADATA': 'Version: 1.0.0\n',
  });
  expect([repositoriesIn(plan), plan.conflicts]).toEqual([['a'], []]);
});

test('a loser that shares its directory is taken out by its RECORD', () => {
  const { plan } = planInMemory({
    'a/site-packages/p-1.dist-info/METADATA': '',
    'b/site-packages/p-2.dist-info/RECORD': 'p/x.py,,\n"ns/p,2.py",sha256=x,1\n../../bin/x,,\n',
    'b/site-packages/p/x.py': '',
    'b/site-packages/ns/p,2.py': '',
    'b/site-packages/ns/q.py': '',
    'b/site-packages/q-1.dist-info/RECORD': 'ns/q.py,,\n',
  });
  expect(symlinksOf(plan)).toEqual({ 'p-1.dist-info': 'a', 'ns/q.py': 'b', 'q-1.dist-info': 'b' });
  expect([...plan.layout.keys()].filter((path) => path.endsWith('/p'))).toEqual([]);
});

test('spellings of a version are equal, and different versions are not', () => {
  const groups = [
    ['1', '1.0', 'v1.0.0', '0!1.00'],
    ['1.0.1'],
    ['10'],
    ['1.10'],
    ['1.0b1', '1.0.0-Beta.1'],
    ['1.0.post2', '1.0-2', '1.0rev2'],
    ['1.0+a.b', '1+A_b'],
    ['1!1.0'],
  ];
  const canonical = groups.map((group) => [...new Set(group.map(canonicalVersion))]);
  expect(canonical.map((group) => group.length)).toEqual(groups.map(() => 1));
  expect(new Set(canonical.flat()).size).toBe(groups.length);
});
