import { statIfAny } from '../../base/files.js';
import { appendTo } from '../../base/keys.js';
import { quote, quoteAll } from '../../base/quote.js';
import FOLDERS from './folders.sh';
import PINNED from './pinned.sh';
import UNCHANGED from './unchanged.sh';

/** The bash of macOS compares whole seconds, so there a fresh file has to count as changed. */
const CLOCK_STEP_MS = process.platform === 'darwin' ? 1000 : 0;

export interface Watched {
  /** Relative to the folder that is being watched. */
  path: string;
  /** For a folder into which Python may write its bytecode: the names that `*` matches. */
  entries?: number;
}

/** Collects the shell tests that say whether a plan still holds. They use only builtins. */
export class Guards {
  /** The shell compares only dates of files, so each of these times needs a file PLAN.TIME. */
  readonly stamps = new Set<number>();
  readonly #lines: string[] = [];
  readonly #functions = new Set<string>();
  readonly #startedMs = Date.now() - process.uptime() * 1000;

  /** Names the tests that follow, for PYLAUNCH_VERBOSE. */
  about(subject: string): void {
    this.#lines.push(`_pl_why=${quote(subject)}`);
  }

  define(shellFunction: string): void {
    if (!this.#functions.has(shellFunction)) this.#lines.push(shellFunction.trimEnd());
    this.#functions.add(shellFunction);
  }

  require(test: string): void {
    this.#lines.push(`${test} || return 0`);
  }

  /** The file keeps its modification time. An older one is a change too: a rollback, say. */
  pin(path: string): void {
    const timeMs = statIfAny(path)?.mtimeMs;
    if (timeMs === undefined) return this.require(`[ ! -e ${quote(path)} ]`);
    const from = Math.floor(timeMs - 0.001);
    const to = this.#notAfterStart(Math.ceil(timeMs + 0.001));
    this.define(PINNED);
    this.require(`_pl_pinned ${quote(path)} ${this.#stamp(Math.max(from, 0))} ${this.#stamp(to)}`);
  }

  /** None of these inputs, which were read before now, becomes newer than the newest of them. */
  watchInputs(folder: string, inputs: Watched[]): void {
    const now = Date.now() + 1;
    const dated = inputs.map((each) => ({
      each,
      timeMs: statIfAny(`${folder}/${each.path}`)?.mtimeMs ?? 0,
    }));
    // A date in the future would hide every change to the others.
    for (const group of [
      dated.filter(({ timeMs }) => timeMs <= now),
      dated.filter(({ timeMs }) => timeMs > now),
    ]) {
      const newest = group.reduce((time, { timeMs }) => Math.max(time, timeMs), 0);
      this.#watch(
        folder,
        group.map(({ each }) => each),
        this.#notAfterStart(Math.ceil(newest + 0.001)),
      );
    }
  }

  /** None of these paths, which this process has just written or checked, changes from now on. */
  watchOutputs(folder: string, paths: string[]): void {
    // The file system may have a clock of its own.
    const newest = paths.reduce(
      (time, path) => Math.max(time, statIfAny(`${folder}/${path}`)?.mtimeMs ?? 0),
      0,
    );
    this.#watch(
      folder,
      paths.map((path) => ({ path })),
      Math.ceil(newest + 0.001),
    );
  }

  render(): string {
    return `${this.#lines.join('\n')}\n`;
  }

  #stamp(timeMs: number): number {
    this.stamps.add(timeMs);
    return timeMs;
  }

  #watch(folder: string, watched: Watched[], timeMs: number): void {
    if (!watched.length) return;
    const byEntries = new Map<number | undefined, string[]>();
    for (const { path, entries } of watched) appendTo(byEntries, entries, path);
    this.#lines.push(`_pl_in=${quote(folder)} _pl_stamp=$_pl_plan.${this.#stamp(timeMs)}`);
    for (const [entries, paths] of byEntries) {
      this.define(entries === undefined ? UNCHANGED : FOLDERS);
      const call = entries === undefined ? '_pl_unchanged' : `_pl_count=${entries}; _pl_folders`;
      this.require(`${call} ${quoteAll(paths)}`);
    }
  }

  /** What changed while we were planning may have been read before, so it must count as changed. */
  #notAfterStart(timeMs: number): number {
    const isFuture = timeMs > Date.now() + 2;
    return isFuture ? timeMs : Math.min(timeMs, Math.ceil(this.#startedMs - CLOCK_STEP_MS));
  }
}
