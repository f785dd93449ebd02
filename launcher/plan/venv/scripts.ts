import type { TreeView } from '../../read/tree/view.js';
import { parseEntryPoints, type EntryPoint } from '../wheels/entry-points.js';
import type { Wheel } from '../wheels/wheels.js';
import { isReserved, type Layout } from './merge.js';

// The wheel format's placeholder, and what older rules_python replaces it with.
export const PLACEHOLDER = /^(\xef\xbb\xbf)?#!(pythonw?[\d.]*|\/dev\/null)(\s|$)/;
// The shortest limit on a #! line among the kernels in use.
const MAX_SHEBANG_BYTES = 127;

/** Turns `#!python` files and entry points into scripts in `bin`. Gives the warnings. */
export function addScripts(tree: TreeView, wheels: Wheel[], layout: Layout): string[] {
  layout.forEach((node, path) => {
    if (node.kind !== 'link' || !path.startsWith('bin/')) return;
    const whole = tree.readIfStartsWith(node.key, PLACEHOLDER);
    if (!whole) return;
    layout.set(path, {
      kind: 'script',
      source: whole.subarray(whole.indexOf('\n') + 1 || whole.length),
    });
  });
  const warnings: string[] = [];
  for (const { key } of wheels.flatMap((wheel) => wheel.distributions)) {
    const file = `${key}/entry_points.txt`;
    const text = tree.readText(file);
    if (!text) continue;
    const { scripts, problems } = parseEntryPoints(text);
    if (problems.length)
      warnings.push(`${tree.pathOf(file)}:${problems[0]}; the script is left out`);
    for (const script of scripts) {
      const path = `bin/${script.name}`;
      if (layout.has(path) || isReserved(path)) continue;
      layout.set(path, { kind: 'script', source: Buffer.from(sourceOf(script)) });
    }
  }
  return warnings;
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
  const trampoline =
    '\f# 2>/dev/null || { _pl_self=$0; [ ! -h "$0" ] || _pl_self=$(readlink -f -- "$0"); ' +
    'case $_pl_self in */*) ;; *) _pl_self=./$_pl_self ;; esac; ' +
    `exec "\${_pl_self%/*}/python3" "$0" "$@"; }${coding ? ` # ${coding}` : ''}`;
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
