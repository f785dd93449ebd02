import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { LaunchError } from '../../base/errors.js';
import { parentPath } from '../../base/relative-paths.js';
import type { Program } from '../../read/program.js';
import { PYCACHE } from '../../read/tree/walk.js';
import { HOOK } from '../../start/venv/hook-files.js';
import { HOOK_MODULES } from '../../start/venv/hook-source.js';
import {
  compileTexts,
  findCompiler,
  readPacks,
  type Compiler,
  type NamedText,
} from '../bytecode/compiler.js';
import { memberOf, Mode, type Member } from '../member.js';
import type { ImagePython } from './python.js';

export interface CompilerRequest {
  python: ImagePython;
  /** An interpreter to try if the binary's own does not run here. */
  fallback?: string;
  env: NodeJS.ProcessEnv;
  scratch: string;
}

/** Bytecode depends on Python's version and not on the CPU, so any Python of that version will do. */
export async function findImageCompiler(
  program: Program,
  { python, fallback, env, scratch }: CompilerRequest,
): Promise<Compiler | undefined> {
  const version = python.version.slice(0, 2).join('.');
  for (const interpreter of [program.settings.interpreter, fallback ?? python.libName]) {
    try {
      const settings = { ...program.settings, interpreter, requiresPython: undefined };
      const compiler = await findCompiler({ ...program, settings }, env, scratch);
      if (compiler.version === version) return compiler;
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
    }
  }
  return undefined;
}

/** The bytecode of the modules that a venv holds itself, which are those of the start-up hook. */
export async function compileVenv(
  venv: Member[],
  compiler: Compiler,
  scratch: string,
): Promise<Member[]> {
  const files = venv.filter(({ name, mode }) => mode === Mode.file && name.endsWith('.py'));
  const pack = await compileTexts(compiler, files.flatMap(modulesIn), scratch);
  // Only the hook can read a pack, so its own bytecode has to be in plain files.
  const [entries = []] = await readPacks(compiler, [pack]);
  const bytes = readFileSync(pack);
  return entries.map(({ name, offset, size }) => {
    const pyc = `${parentPath(name)}/${PYCACHE}/${basename(name, '.py')}.${compiler.cacheTag}.pyc`;
    return memberOf(pyc, Mode.file, bytes.subarray(offset, offset + size));
  });
}

/**
 * The hook's `__init__.py` holds its other modules as text, and looks for their bytecode beside its
 * own.
 */
function modulesIn({ name, content }: Member): NamedText[] {
  const held = name.endsWith(`/${HOOK}/__init__.py`) ? Object.entries(HOOK_MODULES) : [];
  const beside = held.map(([module, text]): NamedText => [
    `${parentPath(name)}/${module}.py`,
    text,
  ]);
  return [[name, content.bytes ?? ''], ...beside];
}
