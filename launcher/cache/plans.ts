import { existsSync, readdirSync, rmdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { readStart, unlessFailing } from '../support/files.js';
import { textFile } from '../support/items.js';
import type { Cache } from './location.js';
import { replaceItem } from './publish.js';
import { ensurePrivateFolder } from './trust.js';

/** One way to launch a binary. The head tries every plan in the folder of the binary's name. */
export class PlanFile {
  readonly #folder: string;
  readonly #stamps = new Set<number>();

  constructor(
    private readonly cache: Cache,
    name: string,
    private readonly id: string,
  ) {
    this.#folder = `${cache.root}/plans/${name}`;
  }

  /** A file with this modification time, which is the shell's only way to compare against one. */
  stamp(timeMs: number): string {
    this.#stamps.add(timeMs);
    return `${this.#folder}/${this.id}.${timeMs}`;
  }

  /** @param needs Paths without which the plan is dead, and can be removed. */
  save(script: string, needs: string[]): void {
    ensurePrivateFolder(`${this.cache.root}/plans`);
    const isNew = ensurePrivateFolder(this.#folder);
    const current = new Set([`${this.#folder}/${this.id}.sh`]);
    for (const timeMs of this.#stamps) {
      const path = this.stamp(timeMs);
      current.add(path);
      writeFileSync(path, '', { flag: 'a' });
      // Half a microsecond more, so that rounding cannot move it into the millisecond before.
      utimesSync(path, new Date(), (timeMs + 0.0005) / 1000);
    }
    const text = `# ${JSON.stringify(needs)}\n${script}`;
    replaceItem(this.cache, `${this.#folder}/${this.id}.sh`, textFile(text));
    if (isNew) return;
    removeFiles(this.#folder, (id, path) => id === this.id && !current.has(path));
    removeDeadPlansIn(this.#folder);
  }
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
    const id = /^([0-9a-f]{16})\.(sh|-?\d+)$/.exec(name)?.[1];
    if (id && isDoomed(id, `${folder}/${name}`)) rmSync(`${folder}/${name}`, { force: true });
  }
}
