import { renameSync, rmSync } from 'node:fs';
import { Build } from './build.js';
import { formatTime, printTable } from './table.js';
import { race, type Timing } from './timer.js';
import { countFiles, madeUpWheels } from './workloads.js';

const FILES_PER_WHEEL = 167;

/** Shows how a launch grows with its runfiles. The program imports nothing. */
export function benchScale(folder: string, python: string): void {
  const cell = ({ ms, megabytes }: Timing): string =>
    `${formatTime(ms)}, ${megabytes.toFixed(0)} MB`;
  const measure = (count: number, tag: string): (string | number)[] => {
    const workload = {
      ...madeUpWheels(`${folder}/wheels`, count, FILES_PER_WHEEL, tag),
      program: '',
    };
    const build = new Build(folder, workload, python);
    const binary = build.binary('built');
    const { warm, cold } = race({ warm: build.warm(binary), cold: build.cold(binary) }, 3, 1);
    rmSync(`${binary}.runfiles/MANIFEST`);
    renameSync(`${binary}.runfiles_manifest`, `${folder}/manifest`);
    const { tree } = race({ tree: build.cold(binary) }, 3, 0);
    renameSync(`${folder}/manifest`, `${binary}.runfiles_manifest`);
    rmSync(`${binary}.runfiles`, { recursive: true });
    const { manifest } = race({ manifest: build.cold(binary) }, 1, 0);
    rmSync(folder, { recursive: true });
    return [
      count,
      countFiles(workload),
      tag,
      formatTime(warm.ms),
      ...[cold, tree, manifest].map(cell),
    ];
  };
  printTable('Scale', [
    ['wheels', 'files', 'tag', 'warm', 'cold', 'cold, no manifest', 'cold, only a manifest'],
    ...['py3-none-any', 'py3-none-linux_x86_64'].flatMap((tag) =>
      [300, 3000].map((count) => measure(count, tag)),
    ),
  ]);
}
