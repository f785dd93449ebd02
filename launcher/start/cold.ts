import { realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { withRealParent } from '../../runfiles/discover.js';
import { CANARY, USED } from '../cache/entry.js';
import type { Cache } from '../cache/location.js';
import { savePlan } from '../cache/plans.js';
import { publish, type Published } from '../cache/publish.js';
import type { Interpreter } from '../interpreter/interpreter.js';
import { thisHost } from '../libraries/host.js';
import { interpreterOf } from '../plan/open.js';
import { acceptPlan, makePlan, type Plan } from '../plan/plan.js';
import { renderLaunch, safePathFlag } from '../script/command.js';
import { Guards } from '../script/guards.js';
import { quote, quoteAll } from '../script/quote.js';
import { shortHash } from '../support/hash.js';
import { nameVenv } from './cached-venv.js';
import { guardInterpreter } from './interpreter-guards.js';
import { resolveBinary, type Binary, type Resolved } from './resolve.js';
import { guardIdentity, guardRunfiles } from './runfiles-guards.js';

/** What the shell head found, and will find again on the next launch. */
export interface Sighting {
  /** The nearest thing to the binary that looks like runfiles. */
  near: string;
  /** The folder of plans that the head looks in. */
  planFolder: string;
}

export interface ColdLaunch {
  /** Shell that starts the program. */
  script: string;
  warnings: string[];
  /** The venv, then any other entry of the cache that it needs. */
  entries: string[];
}

/** Plans a launch, builds its venv, and saves a plan that lets the next launch skip all this. */
export function launchCold(
  binary: Binary,
  sighting: Sighting,
  env: NodeJS.ProcessEnv,
  cache: Cache,
): ColdLaunch {
  const resolved = resolveBinary(binary, env, (use) => use(cache));
  const { tree, spec, cachedTree, located } = resolved;
  const interpreter = interpreterOf(resolved, env);
  const plan = makePlan(resolved, interpreter.libName, thisHost(interpreter.executable));
  const warnings = acceptPlan(plan);
  const { name, items } = nameVenv(cache, tree, plan, interpreter);
  const venv = publish(cache, name, { target: spec.target, source: tree.root }, () => items);
  const entries = cachedTree ? [venv, cachedTree] : [venv];
  const script = renderScript(resolved, plan, interpreter, entries);

  const [self, near] = [realpathSync.native(binary.path), withRealParent(sighting.near)];
  const { found, executable, outerSitePackages } = interpreter;
  const id = shortHash(
    [
      self,
      near,
      located.directory,
      located.variable,
      realpathSync.native(found),
      executable,
      outerSitePackages,
    ].join(),
  );
  const guards = new Guards();
  guardIdentity(guards, resolved, self, near);
  guardInterpreter(guards, interpreter, env);
  guardRunfiles(guards, resolved, plan, self);
  guardCache(guards, cache, entries);
  savePlan(cache, {
    folder: sighting.planFolder,
    id,
    script: guards.render() + script,
    stamps: guards.stamps,
    needs: [self, near, venv.path],
  });
  return { script, warnings, entries: entries.map(({ path }) => path) };
}

function guardCache(guards: Guards, { root, standsInFor }: Cache, entries: Published[]): void {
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

function renderScript(
  resolved: Resolved,
  plan: Plan,
  interpreter: Interpreter,
  entries: Published[],
): string {
  const { tree, located, cachedTree } = resolved;
  const venv = entries[0]?.path ?? '';
  const { found, executable, version, asked } = interpreter;
  const decisions = [
    `runfiles: ${tree.root} (${cachedTree ? `built from ${located.manifest}; ` : ''}${located.reason})`,
    `interpreter: ${executable} (Python ${version.join('.')}, by ${asked ? 'asking' : 'the layout of'} ${found})`,
    `venv: ${venv} (${plan.wheels.length} wheels)`,
    `library path: ${plan.libraries.searchPath.map(({ path }) => path).join(', ') || 'nothing needed'}`,
  ];
  return [
    `_pl_root=${quote(tree.root)} _pl_venv=${quote(venv)} _pl_safe=${safePathFlag(version)}`,
    `[ -z "$_pl_verbose" ] || printf 'pylaunch: %s\\n' ${quoteAll(decisions)} >&2`,
    // <> does not truncate, which on ext4 would wait for the disk.
    ...entries.map(({ path }) => `{ echo $$ 1<>${quote(`${path}/${USED}`)}; } 2>/dev/null`),
    renderLaunch(plan, interpreter.wrapper),
  ].join('\n');
}
