import { byName, sizeOf, type Member } from '../member.js';

/** Docker stacks 125 layers at most, and a base image needs some. layers.bzl has this number too. */
// Generated from constants.json.
export const MAX_WHEEL_LAYERS = 24;

/**
 * Gives each wheel a layer, the largest first, and the last layer takes all that are left. So the
 * count does not depend on sizes, which Bazel does not know when it declares the outputs.
 */
export function arrangeWheels(wheels: Member[][], layers = MAX_WHEEL_LAYERS): Member[][][] {
  const sorted = wheels
    .map((members) => ({ members, name: members[0]?.name ?? '', size: sizeOf(members) }))
    .sort((one, other) => other.size - one.size || byName(one, other))
    .map(({ members }) => members);
  const alone = sorted.slice(0, layers - 1).map((wheel) => [wheel]);
  return sorted.length < layers ? alone : [...alone, sorted.slice(layers - 1)];
}
