import {
  closeSync,
  existsSync,
  futimesSync,
  openSync,
  readdirSync,
  rmdirSync,
  rmSync,
} from 'node:fs';
import { readStart, unlessFailing } from '../../base/files.js';
import { textFile } from '../venv/items.js';
import type { Cache } from './location.js';
import { replaceItem } from './publish.js';
import { ensurePrivateFolder } from './trust.js';

/** One way to launch a binary. The head tries every plan in the folder of the binary's name. */
export interface SavedPlan {
  folder: string;
  id: string;
  script: string;
  stamps: Set<number>;
  /** Paths without which the plan is dead, and can be removed. */
  needs: string[];
}

export function savePlan(
  cache: Cache,
  { folder: name, id, script, stamps, needs }: SavedPlan,
): void {
  const folder = `${cache.root}/plans/${name}`;
  const file = `${folder}/${id}.sh`;
  ensurePrivateFolder(`${cache.root}/plans`);
  const isNew = ensurePrivateFolder(folder);
  const current = new Set([file]);
  for (const timeMs of stamps) {
    current.add(`${file}.${timeMs}`);
    const descriptor = openSync(`${file}.${timeMs}`, 'a');
    // Half a microsecond more, so that rounding cannot move it into the millisecond before.
    futimesSync(descriptor, Date.now() / 1000, (timeMs + 0.0005) / 1000);
    closeSync(descriptor);
  }
  replaceItem(cache, file, textFile(`# ${JSON.stringify(needs)}\n${script}`));
  if (isNew) return;
  removeFiles(folder, (other, path) => other === id && !current.has(path));
  removeDeadPlansIn(folder);
}

export function removeDeadPlans(root: string): void {
  for (const name of unlessFailing(() => readdirSync(`${root}/plans`)) ?? []) {
    unlessFailing(() => {
      removeDeadPlansIn(`${root}/plans/${name}`);
      rmdirSync(`${root}/plans/${name}`);
    });
  }
}

function removeDeadPlansIn(folder: string): void {
  const isDead = (id: string): boolean => {
    const start = unlessFailing(() => readStart(`${folder}/${id}.sh`, 1 << 15).toString());
    // With no plan yet, the stamps may be those of a launch that is about to write it.
    if (start === undefined) return false;
    const needs = /^# (\[".*"\])\n/.exec(start)?.[1];
    return !needs || !(JSON.parse(needs) as string[]).every((path) => existsSync(path));
  };
  const dead = new Map<string, boolean>();
  removeFiles(folder, (id) => {
    if (!dead.has(id)) dead.set(id, isDead(id));
    return dead.get(id) === true;
  });
}

function removeFiles(folder: string, isDoomed: (id: string, path: string) => boolean): void {
  for (const name of readdirSync(folder)) {
    const id = /^([0-9a-f]{16})\.sh(\.\d+)?$/.exec(name)?.[1];
    if (id && isDoomed(id, `${folder}/${name}`)) rmSync(`${folder}/${name}`, { force: true });
  }
}
