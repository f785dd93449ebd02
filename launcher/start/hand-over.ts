import { resolve } from 'node:path';
import { isExecutableFile } from '../base/files.js';
import { quote, quoteAll } from '../base/shell.js';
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
  return `export LD_PRELOAD RUNFILES_DIR=${quote(root)} PYTHONSAFEPATH="\${PYTHONSAFEPATH-1}"
_pl_extra_flags=\${RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS-}
unset RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS RUNFILES_MANIFEST_FILE RUNFILES_MANIFEST_ONLY
set -f
exec ${quote(python)} $_pl_extra_flags ${quoteAll([...flags, stage])} "$@"
`;
}
