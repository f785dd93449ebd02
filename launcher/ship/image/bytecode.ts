import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import { parentKey } from '../../base/keys.js';
import type { Program } from '../../read/program.js';
import { findCompiler, type Compiler } from '../bytecode/compiler.js';
import { memberOf, Mode, type Member } from '../member.js';
import COMPILE_MODULES from './compile-modules.py';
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
  const modules = venv.filter(({ name, mode }) => mode === Mode.file && name.endsWith('.py'));
  const root = mkdtempSync(`${scratch}/venv-`);
  for (const { name, content } of modules) {
    mkdirSync(parentKey(`${root}/${name}`), { recursive: true });
    writeFileSync(`${root}/${name}`, content.bytes ?? '');
  }
  await compiler.run(COMPILE_MODULES, root, ...modules.map(({ name }) => name));
  const folders = new Set(modules.map(({ name }) => `${parentKey(name)}/__pycache__`));
  return [...folders].flatMap((folder) =>
    readdirSync(`${root}/${folder}`).map((name) =>
      memberOf(`${folder}/${name}`, Mode.file, readFileSync(`${root}/${folder}/${name}`)),
    ),
  );
}
