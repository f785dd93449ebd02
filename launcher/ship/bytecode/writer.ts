import { readFileSync, realpathSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import { inScratchDirectory } from '../../base/scratch.js';
import type { PlanRecord } from '../../plan/file/format.js';
import { readLayout } from '../../read/interpreter/layout.js';
import { findPythonOf, type Program } from '../../read/program.js';
import { USUAL_MODULES } from '../../start/writer/sections.js';
import { compileTexts, findCompiler } from './compiler.js';

/** The record with which a cold launch compiles no writer, if the binary's Python runs here. */
export function compileWriter(program: Program, env: NodeJS.ProcessEnv): Promise<PlanRecord[]> {
  return inScratchDirectory(async (scratch) => {
    try {
      // A wrapper may choose another Python wherever the plan is used, and is not ours to run.
      if (!readLayout(realpathSync.native(findPythonOf(program, env).found))) return [];
      const compiler = await findCompiler(program, env, scratch);
      const pack = await compileTexts(compiler, Object.entries(USUAL_MODULES), scratch);
      return [['writer-bytecode', '', readFileSync(pack, 'hex')]];
    } catch (error) {
      if (error instanceof LaunchError) return [];
      throw error;
    }
  });
}
