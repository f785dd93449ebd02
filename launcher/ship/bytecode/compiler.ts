import { mkdtempSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { execa } from 'execa';
import COMPILE_PACK from '../../../bazel/private/compile_pack.py';
import { excerpt } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { interpreterOf } from '../../binary/interpreter.js';
import type { Program } from '../../read/program.js';
import READ_PACKS from './read-packs.py';

/** A pack to make. */
export interface PackOrder {
  runfilesPath: string;
  /** Each source's name in the pack, with its path. */
  sources: [name: string, path: string][];
}

export type NamedText = [name: string, text: Uint8Array | string];

/** Where a pack has the .pyc of a source. */
export interface PackEntry {
  name: string;
  offset: number;
  size: number;
}

/** The interpreter that the binary would run on here. */
export interface Compiler {
  version: string;
  /** As in the names of its .pyc files. */
  cacheTag: string;
  run: (code: string, ...args: string[]) => Promise<string>;
}

export async function findCompiler(
  program: Program,
  env: NodeJS.ProcessEnv,
  scratch: string,
): Promise<Compiler> {
  const hint = 'pack on a machine where it runs, or leave out --compile';
  let interpreter;
  try {
    interpreter = interpreterOf(program, env);
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    const message = `--compile needs the binary's Python: ${error.message}`;
    throw new LaunchError(error.code, message, `${error.hint}; or leave out --compile`);
  }
  const { found, wrapper } = interpreter;
  const python = wrapper?.executable ?? found;
  // PYTHONOPTIMIZE and its like would change the bytecode.
  const neutral = Object.entries(wrapper?.env ?? env).filter(
    ([name]) => !name.startsWith('PYTHON') || name === 'PYTHONHOME',
  );
  const run = async (code: string, ...args: string[]): Promise<string> => {
    const result = await execa(python, ['-BsSc', code, ...args], {
      cwd: scratch,
      env: { ...Object.fromEntries(neutral), PYTHONHASHSEED: '0' },
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
    });
    if (!result.failed) return result.stdout;
    const said = result.stderr?.split('\n').at(-1) || result.code || result.signal;
    const cause = excerpt(said ?? `status ${result.exitCode}`);
    throw new LaunchError('bad-interpreter', `--compile cannot run ${python}: ${cause}`, hint);
  };
  const [version = '', cacheTag = ''] = (await run(READ_PACKS)).split(' ');
  return { version, cacheTag, run };
}

/** Gives the entries of each pack. One for another Python, or a damaged one, has none. */
export async function readPacks(compiler: Compiler, files: string[]): Promise<PackEntry[][]> {
  const packs = files.map((): PackEntry[] => []);
  const printed = files.length ? await compiler.run(READ_PACKS, ...files) : '';
  for (const [, pack, offset, size, name = ''] of printed.matchAll(/^(\d+) (\d+) (\d+) (.*)$/gm))
    packs[Number(pack)]?.push({ name, offset: Number(offset), size: Number(size) });
  return packs;
}

/** Compiles sources that are at hand as text. Gives the file of their pack. */
export async function compileTexts(
  compiler: Compiler,
  texts: NamedText[],
  scratch: string,
): Promise<string> {
  const directory = mkdtempSync(`${scratch}/texts-`);
  const sources = texts.map(([name, text], index): [string, string] => {
    writeFileSync(`${directory}/${index}.py`, text);
    return [name, `${directory}/${index}.py`];
  });
  await compilePack(compiler, sources, `${directory}/pack`);
  return `${directory}/pack`;
}

/**
 * Each pack has a process of its own, so its bytes do not depend on the number of cores.
 * @returns For each runfiles path the file, unless none of its sources compiles.
 */
export async function compilePacks(
  compiler: Compiler,
  orders: PackOrder[],
  scratch: string,
  progress: Progress,
): Promise<Map<string, string>> {
  const fileOf = (order: PackOrder): string => `${scratch}/${orders.indexOf(order)}`;
  const total = orders.reduce((sum, { sources }) => sum + sources.length, 0);
  // The largest go first, so that no core is left to finish alone.
  const waiting = orders.toSorted((one, other) => one.sources.length - other.sources.length);
  let done = 0;
  const work = async (): Promise<void> => {
    for (let order; (order = waiting.pop());) {
      progress('compiling', done, total);
      await compilePack(compiler, order.sources, fileOf(order)).catch((error: unknown) => {
        waiting.length = 0;
        throw error;
      });
      done += order.sources.length;
    }
  };
  const workers = Array.from({ length: availableParallelism() }, work);
  // None may still write when the directory is removed.
  await Promise.allSettled(workers);
  await Promise.all(workers);
  const entries = await readPacks(compiler, orders.map(fileOf));
  const made = orders.filter((_, index) => entries[index]?.length);
  return new Map(made.map((order) => [order.runfilesPath, fileOf(order)]));
}

async function compilePack(
  compiler: Compiler,
  sources: PackOrder['sources'],
  file: string,
): Promise<void> {
  writeFileSync(`${file}.list`, sources.flat().join('\n'));
  await compiler.run(COMPILE_PACK, file, `${file}.list`);
}
