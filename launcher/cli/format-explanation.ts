import { quote } from '../base/quote.js';
import { describeContest } from '../plan/wheels/conflicts.js';
import type { Explanation, LibraryNode } from './inspect/explanation.js';
import type { ImportReport } from './inspect/imports.js';
import { count, style, table } from './output.js';

const { bold, cyan, dim, green, red, yellow } = style;
const MAX_EXTENSIONS = 10;

type Shorten = (text: string) => string;

export function formatExplanation(explanation: Explanation, all = false): string[] {
  const { runfiles, interpreter, venv, conflicts, distributions } = explanation;
  const shorten: Shorten = (text) =>
    text.replaceAll(venv, '$VENV').replaceAll(runfiles.root, '$RUNFILES');
  const detour =
    interpreter.requested === interpreter.executable
      ? []
      : [
          [
            '',
            dim(
              shorten(
                `through ${[...new Set([interpreter.requested, interpreter.found])].join(', which is ')}`,
              ),
            ),
          ],
        ];
  const summary = [
    ['$RUNFILES', runfiles.root],
    [
      '',
      dim(
        runfiles.manifest ? `built from ${runfiles.manifest}; ${runfiles.reason}` : runfiles.reason,
      ),
    ],
    ['$VENV', venv],
    ['Python', `${interpreter.version} at ${shorten(interpreter.executable)}`],
    ...detour,
    ['Settings', explanation.settings ? shorten(explanation.settings) : dim('none')],
  ];
  const contests = conflicts.map(
    (each) =>
      `${(each.pinned ? green : yellow)(each.subject)}: ${describeContest(each)}${each.pinned ? dim(' (pinned)') : ''}`,
  );
  if (explanation.refused) contests.push(red('"onConflict" is "error", so the launch fails'));
  const sysPath = explanation.sysPath.map(({ path, source }) => [source, shorten(path)]);
  const word = (text: string): string =>
    shorten(text) === text ? quote(text) : `"${shorten(text)}"`;
  return [
    bold(explanation.target),
    ...indent(table(summary, ([label = '', ...rest]) => [cyan(label), ...rest])),
    ...section(
      'sys.path',
      table(sysPath, ([source = '', ...rest]) => [dim(source), ...rest]),
    ),
    ...section(
      `Distributions (${distributions.length})`,
      table(
        distributions
          .toSorted((one, other) => one.name.localeCompare(other.name))
          .map(({ name, version, repository }) => [name, version, dim(repository)]),
      ),
    ),
    ...section('Conflicts', contests),
    ...section('Shared libraries', formatLibraries(explanation.libraries, all, shorten)),
    ...section(
      'Warnings',
      explanation.warnings.map((text) => yellow(shorten(text))),
    ),
    ...section(
      'Variables',
      Object.entries(explanation.variables).map(
        ([name, value]) => `${cyan(name)}=${shorten(value)}`,
      ),
    ),
    ...section('Command', [explanation.command.map(word).join(' ')]),
  ];
}

export function formatImport(
  { module, kind, file, folders, hides }: ImportReport,
  root: string,
): string[] {
  const shorten: Shorten = (text) => text.replace(`${root}/`, '$RUNFILES/');
  const verdict = {
    'built-in': 'is built into the interpreter',
    module: 'is a module',
    package: 'is a package',
    namespace: 'is a namespace package',
    missing: red('cannot be imported'),
  }[kind];
  const rows = [
    ...(file ? [['wins', green(shorten(file))]] : []),
    ...folders.map((folder) => ['folder', shorten(folder)]),
    ...hides.map((hidden) => [kind === 'missing' ? 'hidden' : 'hides', yellow(shorten(hidden))]),
  ];
  return [`${bold(module)} ${verdict}`, ...indent(table(rows))];
}

/** scipy alone has a hundred extension modules, so the uneventful ones fold into a line. */
function formatLibraries(extensions: LibraryNode[], all: boolean, shorten: Shorten): string[] {
  const needsHelp = (node: LibraryNode): boolean =>
    ['missing', 'inferred', 'libraryPaths'].includes(node.via) || node.needs.some(needsHelp);
  const shown =
    all || extensions.length <= MAX_EXTENSIONS ? extensions : extensions.filter(needsHelp);
  const folded = extensions.length - shown.length;
  return [
    ...shown.flatMap(({ name, needs }) => [name, ...formatNeeds(needs, shorten)]),
    ...(folded
      ? [
          dim(
            `${count(folded, 'extension module')} with all libraries found by rpath or on the system (--all shows them)`,
          ),
        ]
      : []),
  ];
}

function formatNeeds(needs: LibraryNode[], shorten: Shorten): string[] {
  return needs.flatMap(({ name, via, path, needs: deeper }, index) => {
    const [branch, trunk] = index < needs.length - 1 ? ['├─ ', '│  '] : ['└─ ', '   '];
    const where =
      via === 'missing' ? red('not found') : `${path ? `${shorten(path)} ` : ''}${dim(`(${via})`)}`;
    return [
      `${dim(branch)}${name}  ${where}`,
      ...formatNeeds(deeper, shorten).map((line) => dim(trunk) + line),
    ];
  });
}

function section(title: string, lines: string[]): string[] {
  return lines.length ? ['', bold(title), ...indent(lines)] : [];
}

function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
