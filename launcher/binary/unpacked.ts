import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { openProgram, openTree } from '../read/program.js';
import { landmarkOf } from '../read/spec/spec.js';
import type { Resolved } from '../start/resolve-binary.js';
import { readBinary } from './open.js';

const appOf = (venv: string): string => resolve(venv, '../..');

export function isUnpacked(venv: string): boolean {
  return existsSync(`${appOf(venv)}/app.json`);
}

/** Where the unpacked app with this venv has its runfiles, and its binary in them. */
export function runfilesOfApp(venv: string): { directory: string; runfilesPath: string } {
  const app = appOf(venv);
  const { runfiles, binaries } = JSON.parse(readFileSync(`${app}/app.json`, 'utf8')) as {
    runfiles: string;
    binaries: [{ key: string }];
  };
  return { directory: `${app}/${runfiles}`, runfilesPath: binaries[0].key };
}

export function openUnpacked(venv: string): Resolved {
  const { directory, runfilesPath } = runfilesOfApp(venv);
  const binary = readBinary(`${directory}/${runfilesPath}`);
  const landmark = landmarkOf(binary.fields, binary.path);
  const program = openProgram(openTree(directory, landmark, true), binary.fields, binary.path);
  return {
    ...program,
    binary,
    landmark,
    located: { directory, reason: 'they were unpacked from the zip app' },
  };
}
