import { expect, test } from 'vitest';
import { findWheelsForOtherPlatforms } from '../../../launcher/plan/wheels/tags.js';
import { parseTargetPlatform } from '../../../launcher/read/platform.js';

const ARM_LINUX = 'linux,aarch64,cpython 3.12';

function judge(tags, platform) {
  const text = tags
    .split(' ')
    .map((tag) => `Tag: ${tag}\r\n`)
    .join('');
  const wheels = [{ distributions: [{ runfilesPath: 'a-1.dist-info', name: 'a', version: '1' }] }];
  return findWheelsForOtherPlatforms(
    { readText: () => text },
    wheels,
    parseTargetPlatform(platform),
  );
}

test.for([
  ['py2-none-any', ARM_LINUX],
  ['cp312-cp312-manylinux_2_17_aarch64.manylinux2014_aarch64', ARM_LINUX],
  ['cp39-abi3-musllinux_1_2_aarch64', ARM_LINUX],
  ['py2.py3-none-linux_aarch64', ARM_LINUX],
  ['py3-none-win_amd64 py3-none-manylinux2014_aarch64', ARM_LINUX],
  ['cp312-cp312-macosx_10_9_universal2', 'macos,aarch64,cpython 3.12'],
  ['cp38-cp38-manylinux1_x86_64', 'linux,x86_64,'],
  ['cp312-cp312-manylinux2014_sbsa', ARM_LINUX],
])('a wheel that is tagged %s fits %s', ([tags, platform]) => {
  expect(judge(tags, platform)).toEqual([]);
});

test.for([
  'cp312-cp312-manylinux_2_17_x86_64',
  'cp312-cp312-macosx_11_0_arm64',
  'cp312-cp312-win_arm64',
  'cp311-cp311-manylinux2014_aarch64',
  'cp313-abi3-manylinux2014_aarch64',
  'pp312-pypy312_pp73-manylinux2014_aarch64',
])('a wheel that is tagged %s does not fit CPython 3.12 on aarch64 Linux', (tag) => {
  expect(judge(tag, ARM_LINUX)).toEqual([
    `the wheel a 1 is tagged ${tag}, but the target is linux aarch64 with cpython 3.12; list that in the target_platforms of pip.parse`,
  ]);
});
