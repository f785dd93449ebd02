import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { readStart, unlessFailing } from '../../base/files.js';

export interface Installation {
  /** What the venv's `python3` symlinks to. */
  executable: string;
  /** Major and minor, and micro where it is known. */
  version: number[];
  /** The directory beneath `lib`: `python3.13`, or `python3.13t` if free-threaded. */
  libName: string;
}

/** Tells the version from the standard library beside an executable, unless that is ambiguous. */
export function readLayout(executable: string): Installation | undefined {
  const stem = /^python(\d(\.\d+t?)?)?/.exec(basename(executable))?.[0];
  const start = unlessFailing(() => readStart(executable, 2).toString());
  if (!stem || start === undefined || start === '#!') return undefined;
  const prefix = prefixOf(executable);
  const libName = ['lib', 'lib64'].map((lib) => findStdlib(`${prefix}/${lib}`, stem)).find(Boolean);
  if (!libName) return undefined;
  const version = (libName.match(/\d+/g) ?? []).map(Number);
  const header = unlessFailing(() => readFileSync(`${prefix}/include/${libName}/patchlevel.h`));
  const micro = /define PY_MICRO_VERSION\s+(\d+)/.exec(header?.toString() ?? '')?.[1];
  return { executable, libName, version: micro ? [...version, Number(micro)] : version };
}

export function prefixOf(executable: string): string {
  return dirname(dirname(executable));
}

function findStdlib(lib: string, stem: string): string | undefined {
  const isStdlib = (name: string): boolean => existsSync(`${lib}/${name}/os.py`);
  // The name python3.13 may also stand for the only build there is, a free-threaded one.
  if (stem.includes('.')) return [stem, `${stem}t`].find(isStdlib);
  const found = (unlessFailing(() => readdirSync(lib)) ?? []).filter(
    (name) => name.startsWith(stem) && /^python\d\.\d+t?$/.test(name) && isStdlib(name),
  );
  return found.length === 1 ? found[0] : undefined;
}
