import { appendTo } from '../../base/keys.js';
import { canonicalVersion } from '../../plan/wheels/metadata.js';
import { readLockText, type Locked } from './lock-file.js';
import type { MarkerContext } from './markers.js';
import { parseRequirementsFile } from './requirements-file.js';
import { parseTomlLock } from './toml-lock.js';

/** The entries that apply to one interpreter, by normalised name. */
export type Lock = Map<string, Locked[]>;

export function readLock(file: string, variable: MarkerContext['variable']): Lock {
  const text = readLockText(file);
  // Projects call both kinds NAME.lock, so the content has to tell.
  const isToml =
    /\.toml$/i.test(file) ||
    /^[ \t]*(\[\[?[\w.-]+\]\]?[ \t]*\r?$|(lock-)?version *= *["\d])/m.test(text);
  const lock: Lock = new Map();
  for (const entry of isToml ? parseTomlLock(text, file) : parseRequirementsFile(text, file)) {
    if (entry.marker?.({ variable }) !== false) appendTo(lock, entry.name, entry);
  }
  return lock;
}

/** The versions to which some entries pin their package. */
function pinnedVersions(entries: Locked[]): string[] {
  const versions = entries.flatMap(({ specifier }) => /^===?([^,*]+)$/.exec(specifier)?.[1] ?? []);
  return [...new Map(versions.map((version) => [canonicalVersion(version), version])).values()];
}

/** The `pins` setting. A package that the lock leaves at several versions gets no pin. */
export function pinsOf(lock: Lock): { pins: Record<string, string>; warnings: string[] } {
  const pins: Record<string, string> = {};
  const warnings: string[] = [];
  for (const name of [...lock.keys()].sort()) {
    const entries = lock.get(name) ?? [];
    const [version, ...others] = pinnedVersions(entries);
    if (others.length)
      warnings.push(
        `${entries[0]?.where}: ${name} is locked at ${version} and ${others.join(' and ')}, so it gets no pin`,
      );
    else if (version) pins[name] = version;
  }
  return { pins, warnings };
}
