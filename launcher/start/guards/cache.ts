import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { quote } from '../../base/quote.js';
import { CANARY } from '../cache/entry.js';
import type { Cache } from '../cache/location.js';
import type { Published } from '../cache/publish.js';
import type { Guards } from './guards.js';

/** The entries are still whole, and still ours. */
export function guardCache(
  guards: Guards,
  { root, standsInFor }: Cache,
  entries: Published[],
): void {
  guards.about('the cache');
  if (standsInFor !== undefined) guards.require(`[ "$_pl_named" = ${quote(standsInFor)} ]`);
  if (statSync(dirname(root)).mode & 0o1000) guards.require(`[ -k ${quote(dirname(root))} ]`);
  for (const { path, watched } of entries) {
    const canary = quote(`${path}/${CANARY}`);
    // The head has made sure of the plan's owner, and the entry must have the same.
    guards.require(`[ -e ${canary} ] && { [ -O ${quote(path)} ] || [ ! -O "$_pl_plan" ]; }`);
    guards.watchOutputs(path, watched);
  }
}
