import type { Argv } from 'yargs';
import { inspect } from '../inspect/binary.js';
import { check } from '../inspect/check.js';
import { askInterpreter } from '../inspect/facts.js';
import { BINARY_ARGUMENT, count, JSON_OPTION, report, style, table } from '../output.js';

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
            describe: 'Also compare the versions with this lock',
          },
          json: JSON_OPTION,
        })
        .example(
          '$0 check bazel-bin/app/tool --lock requirements.txt',
          'Exits with 1 if it finds anything',
        ),
    async (options) => {
      const inspected = await inspect(options.binary, process.env);
      const findings = check(
        inspected,
        askInterpreter(inspected.interpreter.executable),
        options.lock,
      );
      const { target } = inspected.spec;
      const rows = findings.map(({ kind, message }) => [kind, message]);
      report(options.json, { target, findings }, () => [
        ...table(rows, ([kind = '', ...rest]) => [style.red(kind), ...rest]),
        `${target}: ${findings.length ? count(findings.length, 'finding') : style.green('no findings')}`,
      ]);
      if (findings.length) process.exitCode = 1;
    },
  );
}
