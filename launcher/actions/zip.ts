// Under Bazel an app comes from several actions, so that an edit deflates no wheel.
import { NO_PROGRESS } from '../base/progress.js';
import { writeWhole } from '../base/write-whole.js';
import { ActionRequest } from '../read/request.js';
import { listDeflated, saveDeflated } from '../ship/deflate/saved.js';
import { openForShipping } from '../ship/open.js';
import { pack, shebangOf } from '../ship/zip/pack.js';
import { membersOf } from './inputs.js';

interface ZipRuleOptions {
  binary: string;
  /** What deflatePart wrote. */
  deflated: string[];
  emptyFiles: string[];
  /** Empty where the rule does not say. */
  shell: string;
  compile: boolean;
}

export async function deflateComponent(request: ActionRequest): Promise<string[]> {
  await saveDeflated(membersOf(request.components().flat()), request.one('output'));
  return [];
}

export async function packApp(request: ActionRequest): Promise<string[]> {
  const { binary, deflated, emptyFiles, shell, compile } = request.options<ZipRuleOptions>();
  const output = request.one('output');
  const program = openForShipping(binary, output);
  const listed = deflated.flatMap((file) => listDeflated(file, program.tree.root));
  const options = {
    env: process.env,
    shebang: shebangOf(shell || undefined),
    compile,
    emptyFiles,
    // Two targets may have a file in common.
    predeflated: [...new Map(listed.map((member) => [member.name, member])).values()],
    progress: NO_PROGRESS,
  };
  const { warnings } = await writeWhole(output, 0o777, (file) => pack(program, file, options));
  return warnings;
}
