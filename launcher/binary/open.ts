import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { COMMAND } from '../base/command-name.js';
import { LaunchError } from '../base/errors.js';
import { readStart, statIfAny, unlessFailing } from '../base/files.js';
import { parseFields } from '../read/spec/fields.js';
import { LAUNCHER_SIGNATURE } from '../start/head/template.js';
import { resolveBinary, type Binary, type Resolved } from '../start/resolve-binary.js';
import { isLocalTest, symlinkFetchedFiles } from './local-test.js';
import { WRITER } from './writer.js';

export const APP_SIGNATURE = '# pylaunch-app format ';
/** Both kinds of file have their signature in the first lines. */
const SIGNED_BYTES = 512;

export interface FoundBinary {
  path: string;
  /** Its label, if a pattern matched it. */
  matched?: string;
}

export function kindOfBinary(path: string): 'launcher' | 'app' {
  if (!statIfAny(path)?.isFile()) {
    throw new LaunchError(
      'bad-binary',
      `not a file: ${path}`,
      'name a built binary, or its label such as //app:tool',
    );
  }
  if (isLauncher(path)) return 'launcher';
  if (isApp(path)) return 'app';
  const hint = `switch pylaunch on for the target (docs/guides/adopt.md), or use "${COMMAND} stub"`;
  throw new LaunchError('bad-binary', `not a pylaunch binary or zip app: ${path}`, hint);
}

export function isLauncher(path: string): boolean {
  return readStart(path, SIGNED_BYTES).includes(`\n${LAUNCHER_SIGNATURE}`);
}

export function isApp(path: string): boolean {
  return (
    statIfAny(path)?.isFile() === true &&
    readStart(path, SIGNED_BYTES).includes(`\n${APP_SIGNATURE}`)
  );
}

export function openLauncher(path: string, env: NodeJS.ProcessEnv): Resolved {
  const open = (): Resolved => resolveBinary(readBinary(resolve(path)), env, WRITER);
  const opened = open();
  requireBuiltRunfiles(opened);
  if (!isLocalTest(opened)) return opened;
  symlinkFetchedFiles(opened, env);
  return open();
}

/** With a remote cache, Bazel may make the symlinks and not download what they lead to. */
function requireBuiltRunfiles({ located: { manifest }, tree }: Resolved): void {
  const text = manifest && unlessFailing(() => readFileSync(manifest, 'utf8'));
  const outputs = [...(text?.matchAll(/^(\S+) \/.*\/bazel-out\//gm) ?? [])];
  const isDangling = (path: string): boolean =>
    !existsSync(path) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  const missing = outputs
    .map(([, runfilesPath = '']) => tree.pathOf(runfilesPath))
    .find(isDangling);
  if (!missing) return;
  const hint = 'give its label, or build it with --remote_download_outputs=toplevel';
  throw new LaunchError(
    'bad-runfiles',
    `a runfile was not built or not downloaded: ${missing}`,
    hint,
  );
}

export function readBinary(path: string): Binary {
  const fields = parseFields(readFileSync(path));
  if (fields) return { path, fields };
  throw new LaunchError('bad-binary', `the file is cut short: ${path}`, 'build or copy it again');
}
