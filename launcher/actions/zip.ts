// Under Bazel an app comes from several actions, so that an edit deflates no wheel.
import { warn } from '../base/log.js';
import { writeWhole } from '../base/write-whole.js';
import { listDeflated, saveDeflated } from '../ship/deflate/saved.js';
import { openForShipping } from '../ship/open.js';
import { pack, shebangOf } from '../ship/zip/pack.js';
import { membersOf, type Listed } from './inputs.js';

interface PackRequest {
  binary: string;
  output: string;
  /** What deflatePart wrote. */
  deflated: string[];
  emptyFiles: string[];
  /** Empty where the rule does not say. */
  shell: string;
  compile: boolean;
}

export function deflatePart({ output }: { output: string }, groups: Listed[][]): Promise<void> {
  return saveDeflated(membersOf(groups.flat()), output);
}

export async function packApp({
  binary,
  output,
  deflated,
  emptyFiles,
  shell,
  compile,
}: PackRequest): Promise<void> {
  const program = openForShipping(binary, output);
  const listed = deflated.flatMap((file) => listDeflated(file, program.tree.root));
  const options = {
    env: process.env,
    shebang: shebangOf(shell || undefined),
    compile,
    emptyFiles,
    // Two targets may have a file in common.
    predeflated: [...new Map(listed.map((member) => [member.name, member])).values()],
    progress: () => undefined,
  };
  const { warnings } = await writeWhole(output, 0o777, (file) => pack(program, file, options));
  warnings.forEach(warn);
}
