import type { Argv } from 'yargs';
import { warn } from '../../base/log.js';
import { count } from '../../base/words.js';
import { check } from '../../inspect/check.js';
import { inspect } from '../../inspect/inspect.js';
import type { Coverage } from '../../locks/compare.js';
import { readLock } from '../../locks/lock.js';
import { abridgeWarnings, listSome } from '../../locks/messages.js';
import { askTraits } from '../../locks/python-traits.js';
import { pathOfBinary } from '../labels/find.js';
import { BINARY_ARGUMENT, JSON_OPTION, report, style, table } from '../print/output.js';

export function addCheck(cli: Argv): Argv {
  return cli.command(
    'check <binary>',
    'Find conflicts, unresolved libraries, unfit extensions and unmet requirements',
    (yargs) =>
      yargs
        .positional('binary', BINARY_ARGUMENT)
        .options({
          lock: {
            type: 'string',
            requiresArg: true,
            describe: 'Also compare the versions with this lock; - is stdin',
          },
          json: JSON_OPTION,
        })
        .example(
          '$0 check bazel-bin/app/tool --lock requirements.txt',
          'Exits with 1 if it finds anything',
        ),
    async (options) => {
      const inspected = await inspect(await pathOfBinary(options.binary, process.env), process.env);
      const traits = askTraits(inspected.interpreter.executable);
      const variable = (name: string): string => traits.markers[name] ?? '';
      const given = options.lock === undefined ? undefined : readLock(options.lock, variable);
      abridgeWarnings(given?.warnings ?? []).forEach(warn);
      const { findings, lock } = check(inspected, traits, given);
      const { target } = inspected.spec;
      const rows = findings.map(({ kind, message }) => [kind, message]);
      report(options.json, { target, findings, lock }, () => [
        ...table(rows, ([kind = '', ...rest]) => [style.red(kind), ...rest]),
        ...(lock ? [describeCoverage(lock)] : []),
        `${target}: ${findings.length ? count(findings.length, 'finding') : style.green('no findings')}`,
      ]);
      if (findings.length) process.exitCode = 1;
    },
  );
}

function describeCoverage({ file, covered, uncovered }: Coverage): string {
  const all = count(covered.length + uncovered.length, 'distribution');
  const rest = uncovered.length ? `, not ${listSome(uncovered)}` : '';
  return `${file} covers ${covered.length} of ${all}${rest}`;
}
