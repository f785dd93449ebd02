// Runs a launch's own shell up to the exec, so that what `explain` shows is what happens.
import { execa } from 'execa';
import { childPath } from '../base/relative-paths.js';
import { assign, call, quoteAll } from '../base/shell.js';
import { FALLBACK_VARIABLE } from '../plan/libraries/plan.js';
import { sitePackagesOf } from '../plan/venv/merge.js';
import type { Place } from '../plan/venv/place.js';
import { commandOf, safePathFlag } from '../start/command/command.js';
import { RUNNER } from '../start/venv/hook-files.js';
import { interpreterSymlinkOf } from '../start/venv/render.js';
import DRY_RUN from './dry-run.sh';
import type { Inspected } from './inspect.js';

export interface DryRun {
  command: string[];
  variables: Record<string, string>;
}

export async function dryRun(
  inspected: Inspected,
  venv: string,
  env: NodeJS.ProcessEnv,
): Promise<DryRun> {
  const { searchPath, variable, fallback } = inspected.plan.libraries;
  const names = [
    ...new Set([
      'RUNFILES_DIR',
      'PATH',
      ...(searchPath.length ? [variable, 'PYLAUNCH_ADDED_LIBRARY_PATH'] : []),
      ...(fallback.length ? [FALLBACK_VARIABLE] : []),
      ...commandOf(inspected.plan).exported.map(([name]) => name),
    ]),
  ];
  const values = renderValues(inspected, venv) + assign({ shown: names.join(' ') });
  const input = values + DRY_RUN;
  const { stdout } = await execa('/bin/sh', { input, env, extendEnv: false });
  const words = stdout.split('\0').slice(0, -1);
  return {
    command: words.slice(names.length),
    variables: Object.fromEntries(names.map((name, index) => [name, words[index] ?? ''])),
  };
}

/** What start/writer/command.py would give `_pl_start`. */
function renderValues({ tree, plan, interpreter }: Inspected, venv: string): string {
  const { values, flags, exported, unassignable } = commandOf(plan);
  const pathOf = ({ base, path }: Place): string =>
    childPath(base === 'venv' ? venv : tree.root, path);
  const ownFlags = flags.map(({ text, place }) => text + (place ? pathOf(place) : ''));
  const assignments = unassignable.map((pair) => pair.join('='));
  const located = {
    root: tree.root,
    built_root: '',
    venv,
    main: childPath(tree.root, values.main ?? ''),
    python: `${venv}/${interpreterSymlinkOf(plan)}`,
    runner: `${venv}/${sitePackagesOf(plan.libName)}/${RUNNER}`,
    safe: safePathFlag(interpreter.version),
    interpreter_flags: quoteAll([...(interpreter.wrapper?.flags ?? []), ...ownFlags]),
    env_command: assignments.length ? quoteAll(['/usr/bin/env', '--', ...assignments]) : '',
    wants: plan.libraries.searchPath.map(pathOf).join(':'),
    fallback: plan.libraries.fallback.map(pathOf).join(':'),
  };
  const exports = exported.map((pair) => call('export', pair.join('=')));
  return exports.join('') + assign({ ...values, ...located });
}
