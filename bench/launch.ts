import { Build } from './build.js';
import type { ChartGroup } from './chart.js';
import { formatTime, printTable } from './table.js';
import { race, type Contender } from './timer.js';
import { countFiles, madeUpWheels, noWheel, realWheels, type Workload } from './workloads.js';

const FLOOR = 'plain venv';

/** Times each way to start each workload, as a multiple of a plain venv. */
export function benchLaunch(
  folder: string,
  python: string,
  runs: number,
  stub?: string,
): ChartGroup[] {
  const real = realWheels();
  if (!real) console.log('Real wheels are left out: python3 lacks numpy or requests.');
  const workloads = [noWheel(), madeUpWheels(`${folder}/wheels`, 300), ...(real ? [real] : [])];
  const results = workloads.map((workload, index) => {
    const times = race(contendersOf(new Build(`${folder}/${index}`, workload, python), stub), runs);
    const floor = times[FLOOR]?.ms ?? NaN;
    const bars = Object.entries(times).map(([label, { ms }]) => ({ label, ms, ratio: ms / floor }));
    return { title: workload.name, bars };
  });
  const rows = (results[0]?.bars ?? []).map(({ label }, row) => [
    label,
    ...results
      .flatMap(({ bars }) => bars[row] ?? [])
      .map(({ ms, ratio }) => `${formatTime(ms)} (${ratio.toFixed(2)}x)`),
  ]);
  const sizeOf = (each: Workload): string =>
    `${Object.keys(each.wheels).length}, ${countFiles(each)}`;
  printTable('Launch', [
    ['', ...workloads.map(({ name }) => name)],
    ['wheels, files', ...workloads.map(sizeOf)],
    ...rows,
  ]);
  return results;
}

function contendersOf(build: Build, stub: string | undefined): Record<string, Contender> {
  const binary = build.binary('built');
  const app = `${build.folder}/tool.pyz`;
  race({ pack: build.pack(binary, app) }, 1, 0);
  return {
    [FLOOR]: build.warm(...build.plainVenv()),
    warm: build.warm(binary),
    'zip app, unpacked': build.warm(app),
    cold: build.cold(binary),
    'cold, no manifest': build.cold(build.binary('sandboxed', { manifest: false })),
    ...(stub && { "Bazel's stub": build.warm(build.binary('stock', { template: stub })) }),
  };
}
