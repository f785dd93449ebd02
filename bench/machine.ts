import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, resolve } from 'node:path';
import { execaSync } from 'execa';
import MACHINE from './machine.py';

/** npm runs a script in the project's root. */
export const PROJECT = resolve('.');
export const CLI = [process.execPath, `${PROJECT}/dist/cli.mjs`];

export const HOST_PYTHON = JSON.parse(execaSync('python3', ['-c', MACHINE]).stdout) as {
  executable: string;
  version: string;
  stdlib: string;
  distributions: Record<string, Record<string, string>>;
};

export function describeMachine(): string {
  const processors = `${cpus().length} cores of ${cpus()[0]?.model}`;
  return `${processors}, Node ${process.versions.node}, Python ${HOST_PYTHON.version}`;
}

/** A copy of the host's Python with no packages, so that none of its .pth files is timed. */
export function makeBarePython(prefix: string): string {
  const { executable, stdlib } = HOST_PYTHON;
  const name = basename(stdlib);
  mkdirSync(`${prefix}/lib/${name}`, { recursive: true });
  for (const entry of readdirSync(stdlib).filter((each) => each !== 'site-packages')) {
    symlinkSync(`${stdlib}/${entry}`, `${prefix}/lib/${name}/${entry}`);
  }
  mkdirSync(`${prefix}/bin`);
  copyFileSync(executable, `${prefix}/bin/${name}`);
  symlinkSync(name, `${prefix}/bin/python3`);
  return `${prefix}/bin/${name}`;
}
