import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { posix, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { execa } from 'execa';
import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { WRITER } from '../../binary/writer.js';
import { askWriter } from '../../start/ask-writer.js';
import { renderStub, withStubOptions } from '../stub-options.js';

const FORWARDED = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGALRM',
] as const;

export function addRun(cli: Argv): Argv {
  return cli.command(
    'run [arguments..]',
    'Launch a program from its runfiles at once',
    (yargs) =>
      withStubOptions(yargs)
        .positional('arguments', {
          type: 'string',
          array: true,
          describe: "The program's; put -- before them",
        })
        .option('runfiles', {
          type: 'string',
          demandOption: true,
          requiresArg: true,
          describe: 'A runfiles directory or manifest',
        })
        .example(
          '$0 run --runfiles tool.runfiles --main _main/tool.py -- --help',
          "Shows the program's help",
        ),
    async (options) => {
      const runfiles = resolve(options.runfiles);
      const stats = statIfAny(runfiles);
      if (!stats)
        throw new LaunchError(
          'no-runfiles',
          `no such runfiles: ${runfiles}`,
          'name a runfiles directory or manifest',
        );
      const name = posix.parse(options.main).name;
      // Kept in the cache, so that the next run is a warm one.
      const { file } = askWriter<{ file: string }>({
        sections: WRITER,
        python: /^[^/.][^/]*\//.test(options.python)
          ? `${runfiles}/${options.python}`
          : options.python,
        values: { request: 'stub', name, source: runfiles, target: options.main },
        input: renderStub(options, name),
        env: process.env,
      });
      const [directory, manifest] = stats.isDirectory()
        ? [runfiles, undefined]
        : [undefined, runfiles];
      const env = {
        PYLAUNCH_NODE: process.execPath,
        ...process.env,
        RUNFILES_DIR: directory,
        RUNFILES_MANIFEST_FILE: manifest,
      };
      const rest = (options['--'] ?? []) as string[];
      await runAsParent(file, [...(options.arguments ?? []), ...rest], env);
    },
  );
}

/** Node cannot exec, so it stays to pass on signals and then ends as the program did. */
async function runAsParent(
  file: string,
  parameters: string[],
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const child = execa(file, parameters, {
    env,
    extendEnv: false,
    stdio: 'inherit',
    reject: false,
    cleanup: false,
    forceKillAfterDelay: false,
  });
  const forward = (signal: NodeJS.Signals): void => {
    const isFromKeyboard = (signal === 'SIGINT' || signal === 'SIGQUIT') && isInForeground();
    if (!isFromKeyboard) child.kill(signal);
  };
  for (const signal of FORWARDED) process.on(signal, forward);
  const { exitCode, signal, shortMessage } = await child;
  for (const each of FORWARDED) process.off(each, forward);
  if (exitCode === undefined && !signal)
    throw new LaunchError(
      'no-cache',
      shortMessage ?? file,
      'set PYLAUNCH_CACHE to a directory that allows programs',
    );
  process.exitCode = signal ? 128 + constants.signals[signal] : exitCode;
  // SIGUSR1 would start Node's debugger.
  if (signal && signal !== 'SIGUSR1') process.kill(process.pid, signal);
}

/** A terminal sends its signals to the whole foreground group, and twice is not the same as once. */
function isInForeground(): boolean {
  const stat = unlessFailing(() => readFileSync('/proc/self/stat', 'utf8'));
  if (!stat) return isatty(0);
  const [, , group, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return group === foreground;
}
