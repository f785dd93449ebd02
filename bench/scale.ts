import { renameSync, rmSync } from 'node:fs';
import { Build } from './build.js';
import { CLI, PROJECT } from './machine.js';
import { formatTime, printTable } from './table.js';
import { race, type Contender } from './timer.js';
import { countFiles, syntheticWheels, write, type Workload } from './workloads.js';

const FILES_PER_WHEEL = 33;
const ACTIONS = [process.execPath, `${PROJECT}/dist/actions.cjs`];

/** Shows how planning and launching grow with the runfiles. The program imports nothing. */
export function benchScale(directory: string, python: string): void {
  const columns = [300, 3000].map((count) => measure(directory, python, count));
  const rows = Object.keys(columns[0] ?? {}).map((label) => [
    label,
    ...columns.map((column) => column[label] ?? ''),
  ]);
  printTable('Scale', rows);
}

function measure(directory: string, python: string, count: number): Record<string, string> {
  const time = (contender: Contender, warmUps = 0): string => {
    const { ms, megabytes } = race({ only: contender }, 3, warmUps).only;
    return `${formatTime(ms)}, ${megabytes.toFixed(0)} MB`;
  };
  const workload = {
    ...syntheticWheels(`${directory}/wheels`, count, FILES_PER_WHEEL),
    program: '',
  };
  const build = new Build(directory, workload, python);
  const [binary, planned] = [build.binary('built'), build.binary('planned', { planned: true })];
  const column = {
    'wheels, files': `${count}, ${countFiles(workload)}`,
    'planning in a build action': time(planAction(build, workload)),
    '`pylaunch plan`': time(build.warm(...CLI, 'plan', binary, '-o', `${directory}/plan`)),
    'warm, with a plan': time(build.warm(planned), 1),
    'cold, with a plan': time(build.cold(planned)),
    'cold, no plan': time(build.cold(binary)),
  };
  renameSync(`${planned}.runfiles`, `${directory}/unused`);
  const manifest = time(build.cold(planned));
  rmSync(directory, { recursive: true });
  return { ...column, 'cold, with a plan and only a manifest': manifest };
}

/** What Bazel would run for the binary, with the index of all wheels in one file. */
function planAction(build: Build, { wheels }: Workload): Contender {
  const { directory } = build;
  const files = Object.entries(wheels).flatMap(([wheel, paths]) =>
    Object.entries(paths).map(([path, file]) => [`${wheel}/site-packages/${path}`, file]),
  );
  const flagfile = (action: string, lines: string[]): string => {
    const request = [`action=${action}`, `output=${directory}/${action}`, ...lines];
    return `--flagfile=${write(`${directory}/${action}.request`, request.join('\n'))}`;
  };
  const index = flagfile('index', [
    'label=//wheels',
    ...files.flat().map((each) => `wheel=${each}`),
  ]);
  race({ index: build.warm(...ACTIONS, index) }, 1, 0);
  const plan = flagfile('plan', [
    `options=${JSON.stringify({ fields: { target: '//:tool', main: '_main/tool.py' } })}`,
    ...Object.keys(wheels).map((wheel) => `import=${wheel}/site-packages`),
    `index=${directory}/index`,
    `whole=${directory}/index`,
  ]);
  return build.warm(...ACTIONS, plan);
}
