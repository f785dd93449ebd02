// What an image's configuration needs: as files with one item a line, and as JSON.
import { readFileSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import type { Start } from './start.js';

export const CONFIGURATION_FILES = ['entrypoint', 'cmd', 'env', 'workdir', 'config.json'] as const;
export type Configuration = Record<(typeof CONFIGURATION_FILES)[number], string>;

/** What Docker gives a container whose image says nothing. */
export const USUAL_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** What `bazel run` adds to a binary, as bazel/private/run_info.bzl writes it. */
export interface RunInfo {
  args: string[];
  env: Record<string, string>;
}

export interface ConfigurationRequest {
  start: Start;
  /** The script that runs `start.command`. */
  innerLauncher: string;
  args: string[];
  workdir: string;
  /** What follows the venv on PATH in `env`, unless the settings say. */
  basePath: string;
}

export function readRunInfo(file: string): RunInfo {
  return JSON.parse(readFileSync(file, 'utf8')) as RunInfo;
}

export function renderConfiguration(request: ConfigurationRequest): {
  files: Configuration;
  warnings: string[];
} {
  const { start, innerLauncher, args, workdir, basePath } = request;
  const variables = withPath(start, basePath).flatMap(([name, value]) => {
    if (fitsInEnv(name, start)) return `${name}=${value}`;
    return isPlain(name) ? `${name}=${placeholderOf(name, start)}` : [];
  });
  const config = {
    Entrypoint: start.command,
    Cmd: args,
    Env: withPath(start, USUAL_PATH).map(([name, value]) => `${name}=${value}`),
    WorkingDir: workdir,
  };
  const misfit = args.find((word) => !fitsInLine(word));
  const warning = `cmd is left empty, since a line cannot hold ${JSON.stringify(misfit)}; config.json has the args`;
  return {
    files: {
      entrypoint: toLines(entrypointOf(start, innerLauncher)),
      cmd: toLines(misfit === undefined ? args : []),
      env: toLines(variables),
      workdir: toLines([workdir]),
      'config.json': `${JSON.stringify({ config }, null, 2)}\n`,
    },
    warnings: misfit === undefined ? [] : [warning],
  };
}

/**
 * The variables that the start-up hook has to set. `env` has a placeholder for each, which takes
 * the place of the base image's value.
 */
export function lateVariables(start: Start): [name: string, value: string, placeholder: string][] {
  return withPath(start, '')
    .filter(([name]) => !fitsInEnv(name, start))
    .map(([name, value]) => [name, value, placeholderOf(name, start)]);
}

function withPath({ variables, bin }: Start, basePath: string): [name: string, value: string][] {
  const all = new Map(variables);
  return [...all.set('PATH', `${bin}:${all.get('PATH') ?? basePath}`)];
}

function placeholderOf(name: string, { bin }: Start): string {
  return name === 'PATH' ? bin : '';
}

function fitsInEnv(name: string, { variables }: Start): boolean {
  return isPlain(name) && isPlain(new Map(variables).get(name) ?? '');
}

/** The file has a line for each variable, and rules_oci expands `$NAME` with no way to escape it. */
function isPlain(text: string): boolean {
  return !/[\n\r]|\$\{?\w/.test(text);
}

/** rules_oci drops an empty line, and reads `%5Cn` as a line break. */
function fitsInLine(word: string): boolean {
  return /^[^\n\r]+$/.test(word) && !word.includes('%5Cn');
}

function entrypointOf({ command }: Start, innerLauncher: string): string[] {
  if (command.every(fitsInLine)) return command;
  if (fitsInLine(innerLauncher)) return [innerLauncher];
  const message = `an entrypoint cannot hold this name: ${JSON.stringify(innerLauncher)}`;
  throw new LaunchError('bad-binary', message, 'rename the target');
}

function toLines(items: string[]): string {
  return items.map((item) => `${item}\n`).join('');
}
