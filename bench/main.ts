import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { benchAnalysis, benchPytest, benchTinyTests } from './test-times.js';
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
      choices: ['launch', 'pytest', 'bazel', 'analysis', 'scale', 'zip'] as const,
      default: ['launch', 'pytest', 'bazel'],
      describe: 'What to measure',
    },
    runs: { type: 'number', default: 41, describe: 'Of each launch' },
    chart: { type: 'string', describe: 'Draw the times of bazel test into this SVG file' },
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
  const bazel = new Bazel(`${folder}/bazel`, python, bazelIn ? [resolve(bazelIn)] : []);
  const wantsBazel = parts.some((part) => part !== 'scale' && part !== 'zip');
  const hasBazel = wantsBazel && bazel.isPresent();
  if (wantsBazel && !hasBazel)
    console.log("Bazel's figures are left out: there is no bazel on PATH (see --bazel-in).");
  if (parts.includes('launch'))
    benchLaunch(`${folder}/launch`, python, runs, hasBazel ? bazel.readStub() : undefined);
  const groups = [
    ...(hasBazel && parts.includes('pytest') ? benchPytest(bazel) : []),
    ...(hasBazel && parts.includes('bazel') ? benchTinyTests(bazel) : []),
  ];
  if (chart && groups.length) writeFileSync(chart, renderChart(groups));
  if (hasBazel && parts.includes('analysis')) benchAnalysis(bazel);
  if (parts.includes('scale')) benchScale(`${folder}/scale`, python);
  if (parts.includes('zip')) benchZip(`${folder}/zip`, python);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
