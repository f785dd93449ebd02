import { isWithin } from '../../base/relative-paths.js';
import type { TreeView } from '../../read/tree/view.js';
import { parseEntryPoints, type EntryPoint } from '../wheels/entry-points.js';
import { directoriesOf, type Wheel } from '../wheels/wheels.js';
import { isReserved, type Layout } from './merge.js';
import TRAMPOLINE from './trampoline.sh';

/**
 * The first bytes of the wheel format's `#!python` line, or of what rules_python puts in its place.
 */
export const PLACEHOLDER =
  /^(\xef\xbb\xbf)?#!((pythonw?[\d.]*|\/dev\/null)(\s|$)|\/bin\/sh\r?\n'{3}exec' "\$\(dirname)/;
/** All of it: one line, or from rules_python 2.1 on, three lines of shell. */
const HEADER = /^#!\/bin\/sh\r?\n'{3}exec.*\r?\n' '{3}\r?\n|^[^\n]*\n?/;
const MAX_HEADER_BYTES = 4096;
// The shortest limit on a #! line among the kernels in use.
// Generated from constants.json.
export const MAX_SHEBANG_BYTES = 127;

/**
 * Turns entry points and `#!python` files into the scripts that pip would write. Gives the
 * warnings.
 */
export function addScripts(tree: TreeView, wheels: Wheel[], layout: Layout): string[] {
  const warnings = wheels.flatMap((wheel) => addEntryPoints(tree, wheel, layout));
  layout.forEach((node, path) => {
    if (node.kind !== 'symlink' || !path.startsWith('bin/')) return;
    const whole = tree.readIfStartsWith(node.runfilesPath, PLACEHOLDER);
    if (!whole) return;
    const header = HEADER.exec(whole.toString('latin1', 0, MAX_HEADER_BYTES))?.[0] ?? '';
    layout.set(path, { kind: 'script', source: whole.subarray(header.length) });
  });
  return warnings;
}

function addEntryPoints(tree: TreeView, wheel: Wheel, layout: Layout): string[] {
  // As with pip, an entry point beats the wheel's own file of its name, which rules_python may have
  // made.
  const isFree = (path: string): boolean => {
    const node = layout.get(path);
    if (!node) return !isReserved(path);
    return (
      node.kind === 'symlink' &&
      directoriesOf([wheel]).some((directory) => isWithin(node.runfilesPath, directory))
    );
  };
  return wheel.distributions.flatMap(({ runfilesPath }) => {
    const file = `${runfilesPath}/entry_points.txt`;
    const { scripts, problems } = parseEntryPoints(tree.readText(file) ?? '');
    for (const script of scripts) {
      const path = `bin/${script.name}`;
      if (isFree(path)) layout.set(path, { kind: 'script', source: Buffer.from(sourceOf(script)) });
    }
    return problems.length ? `${tree.pathOf(file)}:${problems[0]}; the script is left out` : [];
  });
}

/** @param python The venv's interpreter, if the venv's place is known. */
export function renderScript(source: Buffer, python: string | undefined): Buffer {
  if (python && !/\s/.test(python) && Buffer.byteLength(`#!${python}\n`) <= MAX_SHEBANG_BYTES) {
    return Buffer.concat([Buffer.from(`#!${python}\n`), source]);
  }
  // After a form feed, Python sees a comment and the shell a command that fails. The usual quoted
  // trampoline would displace the script's docstring and break its __future__ imports.
  const coding = /^[ \t\f]*#.*?(coding[:=][ \t]*[-\w.]+)/.exec(
    source.toString('latin1', 0, 200),
  )?.[1];
  const commands = TRAMPOLINE.replaceAll('\n', '; ');
  const trampoline = `\f# 2>/dev/null || { ${commands}}${coding ? ` # ${coding}` : ''}`;
  return Buffer.concat([Buffer.from(`#!/bin/sh\n${trampoline}\n`), source]);
}

function sourceOf({ module, attribute }: EntryPoint): string {
  return [
    'import sys',
    `from ${module} import ${attribute.split('.')[0]}`,
    'if __name__ == "__main__":',
    `    sys.exit(${attribute}())\n`,
  ].join('\n');
}
