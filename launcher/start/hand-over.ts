import { resolve } from 'node:path';
import { isExecutableFile } from '../base/files.js';
import { callWithArguments, quote } from '../base/shell.js';
import { findInterpreter } from '../read/interpreter/find.js';
import type { Fields } from '../read/spec/fields.js';
import { unquote } from '../read/spec/second-stage.js';

/** Shell that starts rules_python's own second stage, as its first stage would have. */
export function renderHandOver(fields: Fields, root: string, env: NodeJS.ProcessEnv): string {
  const { python_binary: usual = '', python_binary_actual: actual } = fields;
  // The interpreter of the build's venv runs the build's start-up file, and so comes first.
  const requested = usual.includes('/') && isExecutableFile(resolve(root, usual)) ? usual : actual;
  const python = findInterpreter(requested || usual || 'python3', root, env.PATH ?? '');
  const flags = (unquote(fields.interpreter_args) ?? fields.interpreter_args ?? '')
    .split('\n')
    .filter(Boolean);
  const stage = resolve(root, fields.stage2_bootstrap ?? '');
  return callWithArguments('_pl_hand_over', [root, python, ...flags, stage].map(quote));
}
