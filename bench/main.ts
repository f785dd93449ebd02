import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { Bazel } from './bazel.js';
import { renderChart } from './chart.js';
import { benchLaunch } from './launch.js';
import { describeMachine, makeBarePython } from './machine.js';
import { benchScale } from './scale.js';
import { benchZip } from './zip.js';

const { parts, runs, chart, bazelIn } = yargs(hideBin(process.argv))
  .scriptName('npm run bench --')
  .options({
    parts: {
      array: true,
      choices: ['launch', 'bazel', 'scale', 'zip'] as const,
      default: ['launch', 'bazel'],
      describe: 'What to measure',
    },
    runs: { type: 'number', default: 41, describe: 'Of each launch' },
    chart: { type: 'string', describe: 'Draw the launches into this SVG file' },
    'bazel-in': {
      type: 'string',
      describe: 'Run Bazel through this script, such as .ci/with-bazel',
    },
  })
  .version(false)
  .strict()
  .parseSync();

const folder = realpathSync(mkdtempSync(`${tmpdir()}/pylaunch-bench-`));
try {
  console.log(describeMachine());
  const python = makeBarePython(`${folder}/python`);
  const bazel = new Bazel(`${folder}/bazel`, bazelIn ? [resolve(bazelIn)] : []);
  const wantsBazel = parts.includes('launch') || parts.includes('bazel');
  const hasBazel = wantsBazel && bazel.isPresent();
  if (wantsBazel && !hasBazel)
    console.log("Bazel's figures are left out: there is no bazel on PATH (see --bazel-in).");
  if (parts.includes('launch')) {
    const groups = benchLaunch(
      `${folder}/launch`,
      python,
      runs,
      hasBazel ? bazel.readStub() : undefined,
    );
    if (chart) writeFileSync(chart, renderChart(groups));
  }
  if (parts.includes('bazel') && hasBazel) bazel.benchTests();
  if (parts.includes('scale')) benchScale(`${folder}/scale`, python);
  if (parts.includes('zip')) benchZip(`${folder}/zip`, python);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
