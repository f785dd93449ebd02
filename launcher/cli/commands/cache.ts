import { lstatSync, realpathSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { Argv } from 'yargs';
import { LaunchError } from '../../base/errors.js';
import { statIfAny, unlessFailing } from '../../base/files.js';
import { listEntries, type Entry } from '../../start/cache/entry.js';
import { CACHE_FOLDER, existingTempBases, namedBase } from '../../start/cache/location.js';
import { removeDeadPlans } from '../../start/cache/saved-launches.js';
import { collectLeftovers } from '../../start/cache/staging.js';
import { DAY_MS, limitsFrom, sweep, type Limits } from '../../start/cache/sweep.js';
import { currentUser } from '../../start/cache/trust.js';
import { count, formatBytes, JSON_OPTION, report, style, table } from '../output.js';

export function addCache(cli: Argv): Argv {
  return cli.command('cache', 'List, prune or clear the cache', (yargs) =>
    yargs
      .option('json', JSON_OPTION)
      .command('list', 'Show each entry with its size, owner and last use', {}, ({ json }) =>
        list(json === true),
      )
      .command(
        'prune',
        'Remove entries that are old, orphaned or over the size, unless in use',
        (prune) =>
          prune.options({
            'max-days': {
              type: 'number',
              requiresArg: true,
              describe: 'Days since the last use',
              defaultDescription: '30',
            },
            'max-mb': {
              type: 'number',
              requiresArg: true,
              describe: 'Size in MiB',
              defaultDescription: '10240',
            },
          }),
        ({ json, maxDays, maxMb }) => {
          if (![maxDays ?? 0, maxMb ?? 0].every((limit) => limit >= 0)) {
            throw new LaunchError(
              'usage',
              '--max-days and --max-mb take a number from 0 up',
              'for example --max-days 7',
            );
          }
          const { maxAgeMs, maxBytes } = limitsFrom(process.env);
          remove(json, {
            maxAgeMs: maxDays === undefined ? maxAgeMs : maxDays * DAY_MS,
            maxBytes: maxMb === undefined ? maxBytes : maxMb * 2 ** 20,
            graceMs: 0,
          });
        },
      )
      .command('clear', 'Remove every entry that is not in use', {}, ({ json }) =>
        remove(json === true, { maxAgeMs: 0, maxBytes: 0, graceMs: 0 }),
      )
      .demandCommand(1, 'name one of list, prune and clear')
      .example('$0 cache list', 'What is there')
      .example('$0 cache prune --max-days 7', 'Keeps what was used this week'),
  );
}

function roots(): string[] {
  const bases = [namedBase(process.env) || [], existingTempBases(process.env)].flat();
  const existing = bases.map((base) => `${base}/${CACHE_FOLDER}`).filter((root) => statIfAny(root));
  return [...new Set(existing.map((root) => realpathSync(root)))];
}

function list(json: boolean): void {
  const entries = roots()
    .flatMap(listEntries)
    .sort((one, other) => other.lastUsedMs - one.lastUsedMs)
    .map(describe);
  const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
  const rows = entries.map((each) => [
    each.target,
    each.user,
    formatBytes(each.bytes),
    each.lastUsed.slice(0, 16).replace('T', ' '),
    style.dim(each.path),
  ]);
  report(json, { folders: roots(), bytes, entries }, () => [
    ...(rows.length ? table([['TARGET', 'USER', 'SIZE', 'LAST USE (UTC)', 'PATH'], ...rows]) : []),
    `${count(entries.length, 'entry', 'entries')}, ${formatBytes(bytes)}`,
  ]);
}

function remove(json: boolean | undefined, limits: Limits): void {
  const foreign = roots().find((root) => lstatSync(root).uid !== currentUser());
  if (foreign)
    throw new LaunchError(
      'no-cache',
      `another user owns the cache: ${foreign}`,
      'run this as that user',
    );
  const results = roots().map((root) => {
    collectLeftovers({ root });
    removeDeadPlans(root);
    return sweep(root, limits);
  });
  const removed = results.flatMap((result) => result.removed);
  const inUse = results.flatMap((result) => result.inUse);
  const bytes = removed.reduce((sum, entry) => sum + entry.bytes, 0);
  const pathsOf = (entries: Entry[]): string[] => entries.map(({ path }) => path);
  report(json, { removed: pathsOf(removed), inUse: pathsOf(inUse), bytes }, () => [
    `Removed ${count(removed.length, 'entry', 'entries')}, ${formatBytes(bytes)}${inUse.length ? `; kept ${inUse.length} in use` : ''}`,
  ]);
}

function describe({
  lastUsedMs,
  ...entry
}: Entry): Omit<Entry, 'lastUsedMs'> & { user: string; lastUsed: string } {
  const uid = statIfAny(entry.path)?.uid;
  const user = (uid === currentUser() && unlessFailing(() => userInfo().username)) || String(uid);
  return { ...entry, user, lastUsed: new Date(lastUsedMs).toISOString() };
}
