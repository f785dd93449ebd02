import { randomBytes } from 'node:crypto';
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { execaSync } from 'execa';
import { Build } from './build.js';
import { formatTime, printTable } from './table.js';
import { race } from './timer.js';
import { syntheticWheels, realWheels, write, type Workload } from './workloads.js';

/** Times packing and the first run. The large app needs 15 GB of disk. */
export function benchZip(directory: string, python: string): void {
  const workloads = [
    syntheticWheels(`${directory}/wheels`, 300),
    realWheels() ?? [],
    largeFile(directory),
  ].flat();
  const rows = workloads.map((workload) => {
    const build = new Build(`${directory}/app`, workload, python);
    const app = `${build.directory}/tool.pyz`;
    const pack = build.pack(build.binary('built'), app);
    const timings = Object.values(race({ pack, first: build.cold(app) }, 1, 0));
    execaSync('unzip', ['-tqq', app]);
    const { size } = statSync(app);
    rmSync(build.directory, { recursive: true });
    const cells = timings.map(
      ({ ms, megabytes }) => `${formatTime(ms)}, ${megabytes.toFixed(0)} MB`,
    );
    return [workload.name, `${(size / 1e6).toFixed(1)} MB`, ...cells];
  });
  printTable('Zip apps', [['', 'archive', 'packing', 'first run'], ...rows]);
}

function largeFile(directory: string): Workload {
  const file = write(`${directory}/weights`, '');
  // Deflate looks back only 32 KiB, so a repeated block stays incompressible.
  const block = randomBytes(1e7);
  for (let count = 0; count < 500; count++) appendFileSync(file, block);
  return { name: 'one file of 5 GB', program: '', wheels: { model: { 'model/weights': file } } };
}
