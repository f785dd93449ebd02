import type { Layout } from '../plan/venv/merge.js';
import type { BuildTree } from '../read/tree/build-tree.js';

/** Fewer take about a tenth of a second or less, which is not worth a warning. */
const MANY_SYMLINKS = 5000;

/**
 * For a test to which Bazel adds `__init__.py` files: a warning if hiding them takes many symlinks.
 */
export function judgeSymlinkCost(tree: BuildTree, layout: Layout): string[] {
  const packages = [...layout.values()].flatMap((node) =>
    node.kind === 'symlink' && node.implicitInits && !node.needsTreeFor ? node.runfilesPath : [],
  );
  const symlinks = packages.reduce(
    (sum, runfilesPath) => sum + tree.countFilesBeneath(runfilesPath),
    0,
  );
  if (symlinks < MANY_SYMLINKS) return [];
  return [
    `a sandboxed run that imports all its wheels makes ${symlinks} symlinks to hide the __init__.py files that Bazel adds to them; ` +
      '--incompatible_default_to_explicit_init_py or legacy_create_init = False spares them',
  ];
}
