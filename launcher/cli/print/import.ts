import type { ImportReport } from '../../inspect/imports.js';
import { indent, style, table } from './output.js';

const { bold, green, red, yellow } = style;

export function formatImport(report: ImportReport, root: string): string[] {
  const { module, kind, file, folders: directories, hides, notes, suggestions } = report;
  const shorten = (text: string): string => text.replace(`${root}/`, '$RUNFILES/');
  const verdict = {
    'built-in': 'is built into the interpreter',
    module: 'is a module',
    package: 'is a package',
    namespace: 'is a namespace package',
    unknown: yellow('has no file of its own, and may import all the same'),
    missing: red(notes.length ? 'was not found' : 'cannot be imported'),
  }[kind];
  const loses = kind === 'missing' || kind === 'unknown' ? 'hidden' : 'hides';
  const rows = [
    ...(file ? [['wins', green(shorten(file))]] : []),
    ...directories.map((directory) => ['directory', shorten(directory)]),
    ...hides.map((hidden) => [loses, yellow(shorten(hidden))]),
    ...notes.map((note) => ['note', shorten(note)]),
    ...(suggestions.length ? [['hint', `did you mean ${suggestions.join(' or ')}?`]] : []),
  ];
  return [`${bold(module)} ${verdict}`, ...indent(table(rows))];
}
