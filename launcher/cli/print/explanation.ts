import { appendTo } from '../../base/groups.js';
import { quote } from '../../base/shell.js';
import { count } from '../../base/words.js';
import type { Explanation } from '../../inspect/explanation.js';
import { describeContest, summarizeConflicts, type Conflict } from '../../plan/wheels/conflicts.js';
import { formatLibraryTrees, formatMissingLibraries, summarizeLibraries } from './libraries.js';
import { indent, style, table } from './output.js';

const { bold, cyan, dim, green, red, yellow } = style;
/** Past this, the details fold into a line each. */
const MAX_DETAIL_LINES = 32;
const MAX_PROBLEMS_OF_A_KIND = 5;
const LIST_WIDTH = 56;

type Shorten = (text: string) => string;

export function formatExplanation(explanation: Explanation, all = false): string[] {
  const { runfiles, venv, target } = explanation;
  const shorten: Shorten = (text) =>
    text.replaceAll(venv, '$VENV').replaceAll(runfiles.root, '$RUNFILES');
  const word = (text: string): string =>
    shorten(text) === text ? quote(text) : `"${shorten(text)}"`;
  const problems = formatProblems(explanation, shorten, !all);
  const basics = basicRows(explanation, shorten);
  const details = formatDetails(explanation, shorten);
  const isAbridged = !all && details.length > MAX_DETAIL_LINES;
  const rows = isAbridged ? [...basics, ...abridgedRows(explanation)] : basics;
  return [
    bold(target),
    ...(problems.length
      ? section('Needs attention', problems)
      : indent([green('No open conflicts, missing libraries or warnings')])),
    '',
    ...indent(table(rows, ([label = '', ...rest]) => [cyan(label), ...rest])),
    ...(isAbridged ? [] : details),
    ...section('Not checked', explanation.unchecked ?? []),
    ...section('Command', [explanation.command.map(word).join(' ')]),
    ...(isAbridged ? ['', dim('--all shows everything, and --import MODULE one module.')] : []),
  ];
}

function formatProblems(explanation: Explanation, shorten: Shorten, isAbridged: boolean): string[] {
  const open = explanation.conflicts.filter(({ pinned }) => !pinned);
  const paths = open.filter(({ kind }) => kind === 'path');
  const kinds = [
    explanation.refused ? [red('"onConflict" is "error", so the launch fails')] : [],
    open.filter(({ kind }) => kind === 'version').map(formatConflict),
    isAbridged ? summarizeConflicts(paths) : paths.map(formatConflict),
    formatMissingLibraries(explanation.libraries),
    explanation.warnings.map((text) => yellow(shorten(text))),
  ];
  return kinds.flatMap((lines) => {
    const extra = isAbridged ? lines.length - MAX_PROBLEMS_OF_A_KIND : 0;
    return extra > 1
      ? [...lines.slice(0, -extra), dim(`and ${extra} more like these (--all)`)]
      : lines;
  });
}

function formatConflict(conflict: Conflict): string {
  return `${(conflict.pinned ? green : yellow)(conflict.subject)}: ${describeContest(conflict)}`;
}

function basicRows(
  { runfiles, interpreter, venv, settings, plan, rulesPythonApi, unchecked }: Explanation,
  shorten: Shorten,
): string[][] {
  const { requested, found, executable, version } = interpreter;
  const detour = `through ${[...new Set([requested, found])].join(', which is ')}`;
  return [
    ['$RUNFILES', runfiles.root],
    ['', dim(`${runfiles.manifest ? `built from ${runfiles.manifest}; ` : ''}${runfiles.reason}`)],
    ['$VENV', unchecked ? dim('is chosen on the target machine') : venv],
    ['Python', `${version} at ${shorten(executable)}`],
    ...(requested === executable ? [] : [['', dim(shorten(detour))]]),
    ['Settings', settings ? shorten(settings) : dim('none')],
    ...(plan ? [['Plan', shorten(plan)]] : []),
    ...(rulesPythonApi ? [['rules_python', rulesPythonApi]] : []),
  ];
}

function abridgedRows(explanation: Explanation): string[][] {
  const { sysPath, distributions, conflicts, libraries, variables } = explanation;
  const sources = new Map<string, string[]>();
  for (const { source, path } of sysPath)
    appendTo(sources, source.endsWith('.pth') ? '.pth files' : source, path);
  const kinds = [...sources].map(([source, paths]) =>
    paths.length > 1 ? `${source} (${paths.length})` : source,
  );
  const pinned = conflicts.filter((each) => each.pinned).map(({ subject }) => subject);
  const versions = distributions.map(({ name, version }) => `${name} ${version}`).sort();
  return [
    ['sys.path', kinds.join(', ')],
    [
      'Wheels',
      versions.length ? `${count(versions.length, 'distribution')}: ${abridge(versions)}` : '',
    ],
    ['Pinned', abridge(pinned)],
    ['Libraries', libraries.length ? summarizeLibraries(libraries) : ''],
    ['Variables', abridge(Object.keys(variables))],
  ].filter(([, text]) => text);
}

function formatDetails(explanation: Explanation, shorten: Shorten): string[] {
  const { distributions, conflicts, libraries, variables } = explanation;
  const sysPath = explanation.sysPath.map(({ path, source }) => [source, shorten(path)]);
  const versions = distributions
    .toSorted((one, other) => one.name.localeCompare(other.name))
    .map(({ name, version, repository }) => [name, version, dim(repository)]);
  const values = Object.entries(variables).map(([name, text]) => `${cyan(name)}=${shorten(text)}`);
  const paths = table(sysPath, ([source = '', ...rest]) => [dim(source), ...rest]);
  return [
    ...section('sys.path', paths),
    ...section(`Distributions (${distributions.length})`, table(versions)),
    ...section('Pinned', conflicts.filter(({ pinned }) => pinned).map(formatConflict)),
    ...section('Shared libraries', formatLibraryTrees(libraries, shorten)),
    ...section('Variables', values),
  ];
}

/** As many as fit into a line. */
function abridge(items: string[]): string {
  let width = 0;
  const shown = items.filter((item, index) => (width += item.length + 2) <= LIST_WIDTH || !index);
  const more = items.length - shown.length;
  return `${shown.join(', ')}${more ? ` and ${more} more` : ''}`;
}

function section(title: string, lines: string[]): string[] {
  return lines.length ? ['', bold(title), ...indent(lines)] : [];
}
