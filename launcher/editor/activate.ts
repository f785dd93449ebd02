import { basename } from 'node:path';
import { quote } from '../base/shell.js';

/**
 * An `activate` for POSIX shells.
 * @param values Variables with their new values, as shell words.
 */
export function renderActivate(location: string, values: [name: string, word: string][]): string {
  const all: [string, string][] = [
    ...values,
    ['VIRTUAL_ENV', quote(location)],
    ['PATH', '"$VIRTUAL_ENV/bin:$PATH"'],
    // A prompt is expanded each time it is shown, so only plain characters may go into it.
    ['PS1', `"(${basename(location).replace(/[^\w.-]/g, '_')}) \${PS1-}"`],
  ];
  const names = [...new Set(all.map(([name]) => name))];
  return [
    '# Source this file to use the venv; `deactivate` undoes it.',
    'if [ -n "${VIRTUAL_ENV-}" ] && command -v deactivate >/dev/null; then deactivate; fi',
    ...names.map((name) => `_pl_had_${name}=\${${name}+1} _pl_old_${name}=\${${name}-}`),
    'deactivate() {',
    ...names.flatMap((name) => [
      `  if [ -n "$_pl_had_${name}" ]; then ${name}=$_pl_old_${name}; else unset ${name}; fi`,
      `  unset _pl_had_${name} _pl_old_${name}`,
    ]),
    '  unset -f deactivate',
    '  hash -r',
    '}',
    ...all.map(([name, word]) => `${name === 'PS1' ? '' : 'export '}${name}=${word}`),
    'hash -r\n',
  ].join('\n');
}
