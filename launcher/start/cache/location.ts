import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { errnoOf } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { unlessFailing } from '../../base/files.js';
import { explainDecision } from '../../base/log.js';
import { isReachableWithoutRoot, letOthersPass } from './reach.js';
import {
  checkSharedFolder,
  currentUser,
  ensurePrivateFolder,
  isPrivate,
  isTrustedOwner,
  SEALED_PRIVATE,
  SEALED_READABLE,
  UntrustedFolder,
} from './trust.js';

/** The number changes with the layout, so that releases can share a folder. */
export const CACHE_FOLDER = 'pylaunch-v1';

export interface Cache {
  root: string;
  isNew: boolean;
  /** Whether a program that drops root has to reach what is published. */
  isPassable?: boolean;
  /** For a temp folder: the named folder that it stands in for, or '' if none is named. */
  standsInFor?: string;
}

/** The same choice, in the same spelling, as `$_pl_named` in head/warm.sh. */
export function namedBase(env: NodeJS.ProcessEnv): string {
  const xdg = env.XDG_CACHE_HOME?.startsWith('/')
    ? env.XDG_CACHE_HOME
    : env.HOME && `${env.HOME}/.cache`;
  // TEST_TMPDIR is the test's own. The folder around it is Bazel's, and goes with the sandbox.
  const test = env.TEST_TMPDIR?.replace(/\/$/, '').replace(/[^/]*$/, `pylaunch-${currentUser()}`);
  const usual = env.TEST_TMPDIR ? test?.replace(/^\/[^/]*$/, '') : xdg && `${xdg}/pylaunch`;
  return chosenBase(env) || usual || '';
}

function chosenBase(env: NodeJS.ProcessEnv): string | undefined {
  return env.PYLAUNCH_CACHE || env.RULES_PYTHON_EXTRACT_ROOT;
}

/** The private temp folders that this user has already. */
export function existingTempBases(env: NodeJS.ProcessEnv): string[] {
  const usual = usualTempBase(env);
  if (isOwnFolder(usual)) return [usual];
  const names = unlessFailing(() => readdirSync(dirname(usual))) ?? [];
  return names
    .map((name) => `${dirname(usual)}/${name}`)
    .filter((path) => path.startsWith(`${usual}-`) && isOwnFolder(path));
}

/** Runs `use` with the named cache, and again with a temp folder if that cannot be written. */
export function withCache<T>(
  env: NodeJS.ProcessEnv,
  use: (cache: Cache) => T,
  { fallBack = true, isPassable = false } = {},
): T {
  const named = namedBase(env);
  const failures: string[] = [];
  // Root's home is closed to the user that the program may become.
  const isClosed =
    fallBack && isPassable && !chosenBase(env) && !isReachableWithoutRoot(dirname(resolve(named)));
  for (const isTemp of !named || isClosed ? [true] : fallBack ? [false, true] : [false]) {
    try {
      const base = isTemp ? ensureTempBase(env) : ensureBase(resolve(named));
      const root = `${realpathSync.native(base)}/${CACHE_FOLDER}`;
      const standsInFor = isTemp ? named : undefined;
      // PATH and LD_LIBRARY_PATH have no way to escape these.
      if (/[:;]/.test(root)) {
        failures.push(`the path holds a colon or a semicolon: ${root}`);
      } else {
        const isNew = ensurePrivateFolder(root, SEALED_PRIVATE);
        if (isPassable) letOthersPass(root, isTemp);
        return use({ root, standsInFor, isNew, isPassable });
      }
    } catch (error) {
      if (!(error instanceof UntrustedFolder) && !errnoOf(error)) throw error;
      failures.push((error as Error).message.slice(0, 600));
    }
    explainDecision(`cannot use a cache folder: ${failures.at(-1)}`);
  }
  throw new LaunchError(
    'no-cache',
    `cannot write the venv to any cache folder: ${failures.join('; ')}`,
    'set PYLAUNCH_CACHE to a folder with free space that only this user can write to',
  );
}

function ensureBase(base: string): string {
  if (!existsSync(base)) {
    let parent = dirname(base);
    while (!existsSync(parent)) parent = dirname(parent);
    // Under sudo, HOME may still be the other user's.
    if (!isTrustedOwner(statSync(parent).uid)) throw new UntrustedFolder(parent);
    mkdirSync(dirname(base), { recursive: true });
    ensurePrivateFolder(base, SEALED_READABLE);
  }
  checkSharedFolder(base);
  return base;
}

function ensureTempBase(env: NodeJS.ProcessEnv): string {
  const usual = usualTempBase(env);
  if (!lstatSync(usual, { throwIfNoEntry: false })) ensurePrivateFolder(usual, SEALED_PRIVATE);
  // Anybody can take the usual name first.
  return existingTempBases(env)[0] ?? mkdtempSync(`${usual}-`);
}

function usualTempBase(env: NodeJS.ProcessEnv): string {
  const { TMPDIR: given = '', TEST_TMPDIR: test } = env;
  const isTests = test && `${given}/`.startsWith(`${test.replace(/\/$/, '')}/`);
  const temp = existsSync(given) && !isTests ? given : '/tmp';
  return resolve(temp, `pylaunch-${currentUser()}`);
}

function isOwnFolder(path: string): boolean {
  const stats = unlessFailing(() => lstatSync(path));
  return stats !== undefined && stats.isDirectory() && isPrivate(stats);
}
