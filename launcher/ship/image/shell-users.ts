import { readStart } from '../../base/files.js';
import { count, nameSome } from '../../base/words.js';
import { MAX_SHEBANG_BYTES } from '../../plan/venv/scripts.js';
import { Mode } from '../member.js';
import { groupByComponent } from '../components.js';
import type { Shipment } from '../shipment.js';

const SHELL_SCRIPT = /^#![^\n]*[/ ](ba|da|a|k|z)?sh\s/;

/** Warns of the scripts that a program is likely to start: its own, and those on its PATH. */
export function warnOfShellScripts({ tree, own, runfiles, components }: Shipment): string[] {
  const firstParty = (groupByComponent(runfiles, components).get(undefined) ?? []).flatMap(
    ({ name, mode, content }) => (mode === Mode.executable && content.file ? name : []),
  );
  const onPath = [...own.plan.layout].flatMap(([path, node]) =>
    path.startsWith('bin/') && node.kind === 'symlink' && tree.stat(node.runfilesPath)?.isFile()
      ? node.runfilesPath
      : [],
  );
  const scripts = [...new Set([...firstParty, ...onPath])].filter(
    (runfilesPath) =>
      // Bazel's default toolchain brings one along, and nothing in the image runs it.
      !runfilesPath.includes('bazel_tools/') &&
      SHELL_SCRIPT.test(readStart(tree.pathOf(runfilesPath), MAX_SHEBANG_BYTES).toString('latin1')),
  );
  if (!scripts.length) return [];
  const problem = `${count(scripts.length, 'script')} cannot run unless the base image has a shell`;
  return [`${problem}: ${nameSome(scripts)}`];
}
