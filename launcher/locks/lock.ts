import { appendTo } from '../base/groups.js';
import type { Locked, Scope } from './formats/contents.js';
import { readContents } from './formats/read-contents.js';
import { nameOfInput } from './input.js';
import type { Variables } from './syntax/markers.js';
import { finalRelease } from '../base/version.js';

/** A lock as one interpreter sees it. */
export interface Lock {
  file: string;
  /** The entries that apply, by normalised name. A package that is for other systems has none. */
  packages: Map<string, Locked[]>;
  /** Packages at several versions, none of which is for this interpreter; with what to say of it. */
  stranded: Map<string, string>;
  warnings: string[];
  /** Why the whole lock is of no use here. It asks for variables that no entry may need. */
  findMisfit(): string | undefined;
}

/** @param contents For a caller that evaluates one lock for several interpreters. */
export function readLock(path: string, variable: Variables, contents = readContents(path)): Lock {
  const { entries, scopes, warnings } = contents;
  const file = nameOfInput(path);
  const all = new Map<string, Locked[]>();
  for (const entry of entries) appendTo(all, entry.name, entry);
  const packages = new Map<string, Locked[]>();
  const stranded = new Map<string, string>();
  for (const [name, choices] of all) {
    let applying = select(choices, variable);
    if (!applying.length && hasForks(choices)) {
      // 3.13.0rc1 is neither <3.13 nor >=3.13. uv takes it for 3.13.0.
      applying = select(choices, asFinalRelease(variable));
      const problem = `${choices[0]?.where}: no locked version of ${name} is for this interpreter`;
      const release = (): string => finalRelease(variable('python_full_version'));
      if (applying.length) warnings.push(`${problem}, so it is read as for Python ${release()}`);
      else stranded.set(name, problem);
    }
    packages.set(name, applying);
  }
  const findMisfit = (): string | undefined =>
    entries.length ? describeMisfit(file, scopes, variable) : `${file} lists no packages`;
  return { file, packages, stranded, warnings, findMisfit };
}

function select(entries: Locked[], variable: Variables): Locked[] {
  return entries.filter(({ marker }) => marker?.({ variable }) !== false);
}

function hasForks(entries: Locked[]): boolean {
  return entries.some(({ isFork, specifier }) => isFork || specifier !== entries[0]?.specifier);
}

function asFinalRelease(variable: Variables): Variables {
  return (name) =>
    /^(python_full|implementation)_version$/.test(name)
      ? finalRelease(variable(name))
      : variable(name);
}

function describeMisfit(file: string, scopes: Scope[], variable: Variables): string | undefined {
  const unmet = scopes.find(({ holds }) => !holds({ variable: asFinalRelease(variable) }));
  if (!unmet) return undefined;
  const actual = `Python ${variable('python_full_version')} on ${variable('sys_platform')}`;
  return `${file} is for ${unmet.description}, not for ${actual}`;
}
