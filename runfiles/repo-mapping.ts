import { existsSync } from 'node:fs';
import { excerpt } from './errors.js';
import { readLines } from './text.js';

export const REPO_MAPPING_PATH = '_repo_mapping';

/** Says which canonical repository an apparent name means, as seen from a source repository. */
export class RepoMapping {
  /** Apparent name, then source repository (or `prefix*`), to canonical name. */
  readonly #targets = new Map<string, Map<string, string>>();

  /** A missing file is an empty mapping: builds without Bzlmod have none. */
  constructor(file: string | undefined) {
    if (file === undefined || !existsSync(file)) return;
    readLines(file, 'bad-repo-mapping', (line) => {
      const [source = '', apparent, canonical, extra] = line.split(',');
      if (apparent === undefined || !canonical || extra !== undefined) {
        return `expected source,apparent,canonical: ${excerpt(line)}`;
      }
      const bySource = this.#targets.get(apparent) ?? new Map<string, string>();
      this.#targets.set(apparent, bySource.set(source, canonical));
      return undefined;
    });
  }

  knows(apparent: string): boolean {
    return this.#targets.has(apparent);
  }

  lookup(sourceRepo: string, apparent: string): string | undefined {
    const bySource = this.#targets.get(apparent);
    const exact = bySource?.get(sourceRepo);
    if (exact !== undefined) return exact;
    for (const [source, canonical] of bySource ?? []) {
      if (source.endsWith('*') && sourceRepo.startsWith(source.slice(0, -1))) return canonical;
    }
    return undefined;
  }

  /** Each apparent name with all that it means to any repository. */
  *meanings(): Generator<[apparent: string, canonical: Set<string>]> {
    for (const [apparent, bySource] of this.#targets) yield [apparent, new Set(bySource.values())];
  }
}
