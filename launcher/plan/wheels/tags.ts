// Compares the compatibility tags in each wheel's WHEEL file with the target platform.
import { CPUS, describePlatform, type TargetPlatform } from '../../read/platform.js';
import type { TreeView } from '../../read/tree/view.js';
import type { Wheel } from './wheels.js';

const SYSTEMS = {
  linux: /^(many|musl)?linux/,
  macos: /^macosx/,
  other: /^(win|android|ios|emscripten|pyodide|freebsd)/,
};
const IMPLEMENTATIONS: Record<string, string> = { cp: 'cpython', pp: 'pypy' };

/** One line for each wheel that pip would not install on the target. */
export function findWheelsForOtherPlatforms(
  tree: TreeView,
  wheels: Wheel[],
  target: TargetPlatform,
): string[] {
  return wheels
    .flatMap(({ distributions }) => distributions)
    .flatMap(({ runfilesPath, name, version }) => {
      const lines = tree.readText(`${runfilesPath}/WHEEL`)?.matchAll(/^Tag:[ \t]*(\S+)/gim) ?? [];
      const tags = [...lines].map(([, tag = '']) => tag);
      if (!tags.length || tags.some((tag) => fits(tag.toLowerCase(), target))) return [];
      return (
        `the wheel ${name} ${version} is tagged ${tags[0]}, but the target is ` +
        `${describePlatform(target)}; list that in the target_platforms of pip.parse`
      );
    });
}

/** Each of a tag's three parts may list several values. What is not known here fits. */
function fits(tag: string, target: TargetPlatform): boolean {
  const [pythons = [], abis = [], platforms = ['any']] = tag
    .split('-')
    .map((part) => part.split('.'));
  if (platforms.includes('any')) return true;
  return (
    platforms.some((platform) => fitsPlatform(platform, target)) &&
    pythons.some((python) => fitsPython(python, abis, target))
  );
}

function fitsPlatform(platform: string, { os, cpu }: TargetPlatform): boolean {
  const [system] = Object.entries(SYSTEMS).find(([, pattern]) => pattern.test(platform)) ?? [];
  if (os && system && system !== os) return false;
  const cpus = Object.keys(CPUS).filter((name) =>
    CPUS[name]?.tags.some((tag) => platform.endsWith(`_${tag}`)),
  );
  return !cpu || !cpus.length || cpus.includes(cpu);
}

function fitsPython(python: string, abis: string[], target: TargetPlatform): boolean {
  const [, kind = '', major, minor] = /^(py|cp|pp)(\d)(\d*)$/.exec(python) ?? [];
  if (!kind || target.minor === undefined) return true;
  if (major !== '3' || (kind !== 'py' && IMPLEMENTATIONS[kind] !== target.implementation))
    return false;
  const isOldest = kind === 'py' || abis.some((abi) => abi.startsWith('abi3'));
  return !minor || (isOldest ? Number(minor) <= target.minor : Number(minor) === target.minor);
}
