import { readdirSync, readFileSync, type Stats } from 'node:fs';
import { statIfAny, unlessFailing } from '../base/files.js';
import { childPath, nameOf, parentPath } from '../base/relative-paths.js';
import { runfileAt } from '../plan/venv/merge.js';
import type { Place } from '../plan/venv/place.js';
import type { Inspected } from './inspect.js';

/** A string is an absolute path outside the runfiles and the venv. */
export type Location = Place | string;

const MAX_TEXT_BYTES = 4 << 20;

/** The files that a launch would see, read from the plan with no venv written. */
export class LaunchFiles {
  constructor(private readonly inspected: Inspected) {}

  /** Where it is on disk. A directory that only the venv has is nowhere. */
  pathOf(location: Location): string | undefined {
    if (typeof location === 'string') return location;
    const runfilesPath = this.runfilesPathOf(location);
    return runfilesPath === undefined ? undefined : this.inspected.tree.pathOf(runfilesPath);
  }

  runfilesPathOf({ base, path }: Place): string | undefined {
    if (base !== 'venv') return path;
    const { plan, planned, tree } = this.inspected;
    const runfilesPath = runfileAt(plan.layout, path);
    // A planned venv leaves out implicit `__init__.py` files, even beneath a symlinked directory.
    return runfilesPath && planned && tree.isImplicitInit(runfilesPath) ? undefined : runfilesPath;
  }

  stat(location: Location): Stats | undefined {
    return statIfAny(this.pathOf(location) ?? '');
  }

  isFile(location: Location): boolean {
    return this.stat(location)?.isFile() === true;
  }

  isDirectory(location: Location): boolean {
    return this.#isMerged(location) || this.stat(location)?.isDirectory() === true;
  }

  list(location: Location): string[] {
    if (!this.#isMerged(location))
      return unlessFailing(() => readdirSync(this.pathOf(location) ?? '')) ?? [];
    const paths = [...this.inspected.plan.layout.keys()];
    return paths.filter((path) => parentPath(path) === (location as Place).path).map(nameOf);
  }

  readText(location: Location): string {
    if (!this.isFile(location) || (this.stat(location)?.size ?? 0) > MAX_TEXT_BYTES) return '';
    const bytes = unlessFailing(() => readFileSync(this.pathOf(location) ?? ''));
    return bytes?.toString().replace(/^\uFEFF/, '') ?? '';
  }

  #isMerged(location: Location): boolean {
    if (typeof location === 'string' || location.base !== 'venv') return false;
    return this.inspected.plan.layout.get(location.path)?.kind === 'directory';
  }
}

export function childOf(directory: Location, name: string): Location {
  if (typeof directory === 'string') return `${directory}/${name}`;
  return { base: directory.base, path: childPath(directory.path, name) };
}

export function idOfLocation(location: Location): string {
  return typeof location === 'string' ? location : `${location.base}:${location.path}`;
}
