import { statSync } from 'node:fs';
import { errnoOf } from '../../../runfiles/errors.js';
import { decodeText } from '../../../runfiles/text.js';
import { LaunchError } from '../../base/errors.js';
import { nameOfInput, readAtMost, STDIN } from '../input.js';
import type { Marker } from '../syntax/markers.js';
import { pastLimit } from '../syntax/problem.js';
import type { Requirement } from '../syntax/requirement.js';

const MAX_BYTES = 64 << 20;
const MAX_ENTRIES = 200_000;
const MAX_CONDITIONS_LENGTH = 8 << 20;

export interface Locked extends Omit<Requirement, 'extras'> {
  /** The file, and the line if the format has lines. */
  where: string;
  /** The lock says that this is one of several resolutions. */
  isFork?: boolean;
}

/** Where the lock as a whole is valid. */
export interface Scope {
  /** Such as "Python >=3.12". */
  description: string;
  holds: Marker;
}

/** Gathers what a lock and the files that it includes say, within limits that they share. */
export class Contents {
  readonly entries: Locked[] = [];
  readonly scopes: Scope[] = [];
  readonly warnings: string[] = [];
  readonly #seen = new Set<string>();
  #bytes = 0;
  #count = 0;
  #conditionsLength = 0;

  /**
   * Gives '' for a file that was read before, so that a loop of includes ends.
   * @param where The place that names the file, if not the command line.
   */
  read(file: string, where?: string): string {
    const refuse = (problem: string, hint: string): LaunchError =>
      new LaunchError(
        'bad-lock',
        `${where ? `${where}: ` : ''}${problem}: ${nameOfInput(file).slice(0, 1000)}`,
        hint,
      );
    try {
      const identity = identify(file);
      if (this.#seen.has(identity)) return '';
      this.#seen.add(identity);
      const bytes = readAtMost(file, MAX_BYTES - this.#bytes);
      if (!bytes) {
        const problem = `larger than ${MAX_BYTES >> 20} MiB${where ? ' with the rest of the lock' : ''}`;
        throw refuse(problem, 'check that this is a lock file');
      }
      this.#bytes += bytes.length;
      return decodeText(bytes);
    } catch (error) {
      if (!errnoOf(error)) throw error;
      throw refuse(
        `cannot read the lock (${errnoOf(error)})`,
        'check the path and its permissions',
      );
    }
  }

  add(entry: Locked): void {
    this.count();
    this.entries.push(entry);
  }

  /** For each package and each option. */
  count(): void {
    if (++this.#count > MAX_ENTRIES) throw pastLimit(`more than ${MAX_ENTRIES} entries`);
  }

  /** For text that takes time to evaluate, before it is parsed. */
  weigh(conditions: string[]): string[] {
    for (const text of conditions) this.#conditionsLength += text.length + 1;
    if (this.#conditionsLength <= MAX_CONDITIONS_LENGTH) return conditions;
    throw pastLimit(`more than ${MAX_CONDITIONS_LENGTH >> 20} MiB of requirements and markers`);
  }
}

function identify(file: string): string {
  if (file === STDIN) return STDIN;
  const { dev, ino } = statSync(file, { bigint: true });
  return `${dev}:${ino}`;
}
