import { canonicalVersion } from '../base/version.js';
import type { Locked } from './formats/contents.js';
import type { Lock } from './lock.js';
import { listSome } from './messages.js';
import { meets, pinsIn } from './syntax/specifier.js';

/** The `pins` setting, and why a package that should have one has none. */
export function pinsOf(lock: Lock): { pins: Record<string, string>; warnings: string[] } {
  const pins: Record<string, string> = {};
  const problems = [...lock.stranded.values()];
  for (const name of [...lock.packages.keys()].sort()) {
    const entries = lock.packages.get(name) ?? [];
    const versions = pinnedVersions(entries);
    const [version] = versions;
    if (version === undefined) continue;
    const against = entries.find(({ specifier }) => !meets(version, specifier));
    if (versions.length > 1)
      problems.push(`${entries[0]?.where}: ${name} is locked at ${listSome(versions)}`);
    else if (against && !against.specifier.startsWith('==='))
      problems.push(
        `${against.where}: ${name} is locked at ${version}, outside ${against.specifier}`,
      );
    else pins[name] = version;
  }
  return { pins, warnings: problems.map((problem) => `${problem}, so it gets no pin`) };
}

/** 2.1 beside 2.1+cpu is no second version: the one accepts the other. */
function pinnedVersions(entries: Locked[]): string[] {
  const versions = new Map<string, string>();
  for (const { specifier } of entries) {
    for (const version of pinsIn(specifier)) versions.set(canonicalVersion(version), version);
  }
  for (const key of versions.keys())
    if (key.includes('+')) versions.delete(key.split('+')[0] ?? '');
  return [...versions.values()];
}
