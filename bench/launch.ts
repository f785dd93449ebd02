import { Build } from './build.js';
import { formatRatio, printTable } from './table.js';
import { race, type Contender } from './timer.js';
import { countFiles, syntheticWheels, noWheel, realWheels, type Workload } from './workloads.js';

const FLOOR = 'plain venv';

/** Times each way to start each workload, as a multiple of a plain venv. */
export function benchLaunch(directory: string, python: string, runs: number, stub?: string): void {
  const real = realWheels();
  if (!real) console.log('Real wheels are left out: python3 lacks numpy or requests.');
  const workloads = [
    noWheel(),
    syntheticWheels(`${directory}/wheels`, 300),
    ...(real ? [real] : []),
  ];
  const results = workloads.map((workload, index) =>
    race(contendersOf(new Build(`${directory}/${index}`, workload, python), stub), runs),
  );
  const rows = Object.keys(results[0] ?? {}).map((label) => [
    label,
    ...results.map((times) => formatRatio(times[label]?.ms ?? NaN, times[FLOOR]?.ms ?? NaN)),
  ]);
  const sizeOf = (each: Workload): string =>
    `${Object.keys(each.wheels).length}, ${countFiles(each)}`;
  printTable('Launch', [
    ['', ...workloads.map(({ name }) => name)],
    ['wheels, files', ...workloads.map(sizeOf)],
    ...rows,
  ]);
}

function contendersOf(build: Build, stub: string | undefined): Record<string, Contender> {
  const binary = build.binary('built');
  const planned = build.binary('planned', { planned: true });
  const app = `${build.directory}/tool.pyz`;
  race({ pack: build.pack(binary, app) }, 1, 0);
  return {
    [FLOOR]: build.warm(...build.plainVenv()),
    'warm, with a plan': build.warm(planned),
    'warm, no plan': build.warm(binary),
    'warm, zip app': build.warm(app),
    'cold, with a plan': build.cold(planned),
    'cold, no plan': build.cold(binary),
    ...(stub && { "Bazel's stub": build.warm(build.binary('stock', { template: stub })) }),
  };
}
