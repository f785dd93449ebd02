import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { benchAnalysis, benchManyTests } from './build-times.js';
import {
  benchPytest,
  benchSmallTests,
  benchTinyTests,
  hubWheels,
  installedWheels,
} from './test-times.js';
import { Bazel, OURS, PRECOMPILED, STOCK } from './bazel.js';
import { renderChart } from './chart.js';
import { benchLargeRepository } from './large-repository.js';
import { benchLaunch } from './launch.js';
import { describeMachine, makeBarePython } from './machine.js';
import { benchOwnCode } from './own-code.js';
import { benchScale } from './scale.js';
import { benchShipping } from './shipping.js';
import { benchZip } from './zip.js';

const { parts, runs, chart, bazelIn, wheels, rounds, workspace, deps, tests } = yargs(
  hideBin(process.argv),
)
  .scriptName('npm run bench --')
  .options({
    parts: {
      array: true,
      choices: [
        'launch',
        'small',
        'pytest',
        'own',
        'large',
        'bazel',
        'many',
        'analysis',
        'scale',
        'zip',
        'shipping',
      ] as const,
      default: ['launch', 'small', 'pytest'],
      describe: 'What to measure',
    },
    runs: { type: 'number', default: 41, describe: 'Of each launch' },
    rounds: { type: 'number', default: 3, describe: 'Of each later bazel test' },
    workspace: {
      type: 'string',
      describe:
        'For small, pytest, own and large: a workspace with pylaunch, whose hub @pypi has the wheels',
    },
    deps: {
      type: 'string',
      array: true,
      implies: 'workspace',
      describe: 'Other labels of wheels in that workspace',
    },
    tests: { type: 'number', default: 60, describe: 'How many the part small has' },
    chart: { type: 'string', describe: 'Draw the times of bazel test into this SVG file' },
    wheels: { type: 'string', describe: 'A directory of .whl files, for the part shipping' },
    'bazel-in': {
      type: 'string',
      describe: 'Run Bazel through this script, such as .ci/with-bazel',
    },
  })
  .version(false)
  .strict()
  .parseSync();

const directory = realpathSync(mkdtempSync(`${tmpdir()}/pylaunch-bench-`));
try {
  console.log(describeMachine());
  const python = makeBarePython(`${directory}/python`);
  const prefix = bazelIn ? [resolve(bazelIn)] : [];
  const bazel = Bazel.create(`${directory}/bazel`, python, prefix);
  const wantsBazel = parts.some((part) => part !== 'scale' && part !== 'zip');
  const hasBazel = wantsBazel && bazel.isPresent();
  if (wantsBazel && !hasBazel)
    console.log("Bazel's figures are left out: there is no bazel on PATH (see --bazel-in).");
  if (parts.includes('launch'))
    benchLaunch(`${directory}/launch`, python, runs, hasBazel ? bazel.readStub() : undefined);
  const given = workspace
    ? new Bazel(resolve(workspace), `${directory}/output`, prefix)
    : undefined;
  if (hasBazel && (parts.includes('small') || parts.includes('pytest'))) {
    const real = given ? hubWheels(given, deps) : installedWheels(bazel);
    const groups = [
      ...(real && parts.includes('small') ? benchSmallTests(real, tests, rounds) : []),
      ...(real && parts.includes('pytest') ? benchPytest(real, rounds) : []),
    ];
    if (chart && groups.length) writeFileSync(chart, renderChart(groups));
  }
  if (hasBazel && parts.includes('own'))
    benchOwnCode(given ?? bazel, given ? [STOCK, PRECOMPILED, OURS] : [STOCK, OURS], rounds);
  if (hasBazel && parts.includes('large')) benchLargeRepository(given ?? bazel, deps);
  if (hasBazel && parts.includes('bazel')) benchTinyTests(bazel, rounds);
  if (hasBazel && parts.includes('many')) benchManyTests(bazel);
  if (hasBazel && parts.includes('analysis')) benchAnalysis(bazel);
  if (parts.includes('scale')) benchScale(`${directory}/scale`, python);
  if (parts.includes('zip')) benchZip(`${directory}/zip`, python);
  if (parts.includes('shipping') && !wheels) console.log('The part shipping needs --wheels.');
  else if (hasBazel && wheels && parts.includes('shipping'))
    benchShipping(bazel, `${directory}/shipping`, python, resolve(wheels));
} finally {
  rmSync(directory, { recursive: true, force: true });
}
