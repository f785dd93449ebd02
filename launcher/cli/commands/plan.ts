import { writeFileSync } from 'node:fs';
import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { isSameFile } from '../../base/files.js';
import { warn } from '../../base/log.js';
import { count } from '../../base/words.js';
import { writeWhole } from '../../base/write-whole.js';
import { kindOfBinary, openLauncher } from '../../binary/open.js';
import { bindToBinary, bindToCopies } from '../../binary/plans/binding.js';
import { planPortably } from '../../binary/plans/portable.js';
import { renderPlanFile } from '../../binary/plans/records.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { findCopies } from '../../plan/venv/copies.js';
import { compileWriter } from '../../ship/bytecode/writer.js';
import { pathOfBinary } from '../labels/find.js';
import { JSON_OPTION, LAUNCHER_ARGUMENT, OUTPUT_OPTION, report } from '../print/output.js';

export function addPlan(cli: Argv): Argv {
  return cli.command(
    'plan <binary>',
    'Write the plan with which a binary starts without Node',
    (yargs) =>
      yargs
        .positional('binary', LAUNCHER_ARGUMENT)
        .options({
          output: { ...OUTPUT_OPTION, describe: 'The plan to write' },
          json: JSON_OPTION,
        })
        .example(
          '$0 plan tool -o tool.runfiles/_main/tool.launch.plan',
          'Beside it in its runfiles',
        ),
    async ({ binary: named, output, json }) => {
      const binary = await pathOfBinary(named, process.env);
      if (kindOfBinary(binary) === 'app')
        throw new LaunchError('bad-binary', `a zip app has its plan: ${binary}`, 'run it as it is');
      if (isSameFile(binary, output))
        throw new LaunchError(
          'bad-output',
          `the output is the binary: ${output}`,
          'give -o another path',
        );
      const program = openLauncher(binary, process.env);
      const { plan, warnings } = planPortably(program);
      warnings.forEach(warn);
      const binding = bindToBinary(program, program.binary.fields, plan);
      const bytecode = await compileWriter(program, process.env);
      const copies = findCopies(program.tree, plan, true);
      const records = [...binding, ...bindToCopies(program.tree, copies), ...bytecode];
      const bytes = renderPlanFile(program.tree, plan, records, { copies });
      await writeWhole(output, 0o666, (descriptor) => writeFileSync(descriptor, bytes));
      const runfile = plan.spec.runfilesPath + PLAN_SUFFIX;
      report(json, { file: output, runfile, wheels: plan.wheels.length }, () => [
        `Wrote ${output}: ${count(plan.wheels.length, 'wheel')}. A launch finds it as the runfile ${runfile}`,
      ]);
    },
  );
}
