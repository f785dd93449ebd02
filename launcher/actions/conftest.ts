import { existsSync } from 'node:fs';
import type { TreeView } from '../read/tree/view.js';

/** Where a pytest_test's package would have its conftest.py. */
export interface Conftest {
  /** From the execroot. */
  path: string;
  rlocation: string;
}

/**
 * Warns of a conftest.py that is not among a test's inputs. A glob would fail in a symbolic macro,
 * so this looks at the execroot, which shows all sources unless the action is sandboxed or remote.
 */
export function judgeConftest(tree: TreeView, { path, rlocation }: Conftest): string[] {
  if (tree.kindOf(rlocation) || !existsSync(path)) return [];
  return [
    `pytest will not see ${path}, and so runs without its fixtures; ` +
      "add it to the test's srcs, or use pytest_suite",
  ];
}
