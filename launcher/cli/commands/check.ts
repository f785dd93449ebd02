import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { count } from '../../base/words.js';
import { isLauncher, type FoundBinary } from '../../binary/open.js';
import { check, type Checked } from '../../inspect/check.js';
import { inspect, traitsOf } from '../../inspect/inspect.js';
import type { Coverage } from '../../locks/compare.js';
import { readContents } from '../../locks/formats/read-contents.js';
import { readLock, type Lock } from '../../locks/lock.js';
import { abridgeWarnings, listSome } from '../../locks/messages.js';
import type { Variables } from '../../locks/syntax/markers.js';
import { findBinaries, isPattern, pathOfBinary } from '../labels/find.js';
import { BINARY_ARGUMENT, JSON_OPTION, report, style, table } from '../print/output.js';

type LockReader = (variable: Variables) => Lock;

interface Report extends Checked {
  target: string;
}

export function addCheck(cli: Argv): Argv {
  return cli.command(
    'check <binary> [more..]',
    'Find conflicts, unresolved libraries, unfit wheels and unmet requirements',
    (yargs) =>
      yargs
        .positional('binary', {
          ...BINARY_ARGUMENT,
          describe: `${BINARY_ARGUMENT.describe}; or a target pattern`,
        })
        .positional('more', { type: 'string', array: true, describe: 'More of those' })
        .options({
          lock: {
            type: 'string',
            requiresArg: true,
            describe: 'Also compare the versions with this lock; - is stdin',
          },
          json: JSON_OPTION,
        })
        .example('$0 check //... --lock requirements.txt', 'Exits with 1 if it finds anything'),
    async ({ binary, more = [], lock: file, json }) => {
      const lock = file === undefined ? undefined : openLock(file);
      if (more.length || isPattern(binary, process.env))
        return checkMany([binary, ...[more].flat()], lock, json);
      const checked = await checkOne(await pathOfBinary(binary, process.env), lock);
      report(json, checked, () => formatReport(checked));
      if (checked.findings.length) process.exitCode = 1;
    },
  );
}

/** Reads the file once, since it may be stdin. */
function openLock(file: string): LockReader {
  const contents = readContents(file);
  return (variable) => readLock(file, variable, contents);
}

async function checkOne(path: string, lockFor?: LockReader): Promise<Report> {
  const inspected = await inspect(path, process.env, { acceptsForeign: true });
  const traits = traitsOf(inspected);
  const lock = lockFor?.((name) => traits.markers[name] ?? '');
  abridgeWarnings(lock?.warnings ?? []).forEach(warn);
  return { target: inspected.spec.target, ...check(inspected, traits, lock) };
}

async function checkMany(given: string[], lockFor?: LockReader, json?: boolean): Promise<void> {
  const { binaries } = await findBinaries(given, process.env);
  const isLeftOut = ({ path, matched }: FoundBinary): boolean => !!matched && !isLauncher(path);
  const leftOut = binaries.filter(isLeftOut).map(({ matched = '' }) => matched);
  if (leftOut.length === binaries.length) {
    const message = `no target starts through pylaunch, such as ${leftOut[0]}`;
    throw new LaunchError('bad-binary', message, 'switch pylaunch on (docs/guides/adopt.md)');
  }
  const targets: Report[] = [];
  for (const binary of binaries.filter((each) => !isLeftOut(each)))
    targets.push(await checkOne(binary.path, lockFor).catch((error) => asReport(binary, error)));
  report(json, { targets, leftOut }, () => [
    ...targets.flatMap(formatReport),
    ...(leftOut.length ? [`Left out, since they do not use pylaunch: ${listSome(leftOut)}`] : []),
  ]);
  if (targets.some(({ findings }) => findings.length)) process.exitCode = 1;
}

/** One binary that cannot start does not hide the findings of the others. */
function asReport({ path, matched = path }: FoundBinary, error: unknown): Report {
  if (!(error instanceof LaunchError)) throw error;
  return { target: matched, findings: [{ kind: 'launch', message: error.message }] };
}

function formatReport({ target, findings, lock, unchecked = [] }: Report): string[] {
  const rows = findings.map(({ kind, message }) => [kind, message]);
  return [
    ...table(rows, ([kind = '', ...rest]) => [style.red(kind), ...rest]),
    ...(lock ? [describeCoverage(lock)] : []),
    ...unchecked.map((line) => style.dim(line)),
    `${target}: ${findings.length ? count(findings.length, 'finding') : style.green('no findings')}`,
  ];
}

function describeCoverage({ file, covered, uncovered }: Coverage): string {
  const all = count(covered.length + uncovered.length, 'distribution');
  const rest = uncovered.length ? `, not ${listSome(uncovered)}` : '';
  return `${file} covers ${covered.length} of ${all}${rest}`;
}
