import { resolve } from 'node:path';
import { withRealParent } from '../../runfiles/discover.js';
import { LaunchError } from '../base/errors.js';
import { isSameFile } from '../base/files.js';
import { isWithin } from '../base/relative-paths.js';
import { isLocalTest } from '../binary/local-test.js';
import { kindOfBinary, openLauncher } from '../binary/open.js';
import type { Resolved } from '../start/resolve-binary.js';

/** Opens a built binary, unless writing `output` would change it. */
export function openForShipping(binary: string, output: string): Resolved {
  if (kindOfBinary(binary) === 'app')
    throw new LaunchError('bad-binary', `already a zip app: ${binary}`, 'name the built binary');
  const program = openLauncher(binary, process.env);
  if (isLocalTest(program)) {
    const message = `a local test cannot be shipped, since its runfiles are not whole: ${binary}`;
    const hint =
      'build it without --@pylaunch//bazel:local_tests, or give the rule that ships it testonly = True';
    throw new LaunchError('bad-binary', message, hint);
  }
  if (!isSameFile(binary, output) && !isWithin(withRealParent(resolve(output)), program.tree.root))
    return program;
  const message = `the output is the binary, or inside its runfiles: ${output}`;
  throw new LaunchError('bad-output', message, 'give -o another path');
}
