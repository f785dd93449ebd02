import { realpathSync } from 'node:fs';
import { withRealParent } from '../../runfiles/discover.js';
import { shortHash } from '../base/hash.js';
import { quote, quoteAll } from '../base/quote.js';
import { acceptPlan, makePlan, type Plan } from '../plan/plan.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import { thisHost } from '../read/native/host.js';
import { interpreterOf } from '../read/program.js';
import { USED } from './cache/entry.js';
import type { Cache } from './cache/location.js';
import { publish, type Published } from './cache/publish.js';
import { savePlan } from './cache/saved-launches.js';
import { renderLaunch, safePathFlag } from './command/command.js';
import { guardCache } from './guards/cache.js';
import { Guards } from './guards/guards.js';
import { guardInterpreter } from './guards/interpreter.js';
import { guardIdentity, guardRunfiles } from './guards/runfiles.js';
import { resolveBinary, type Binary, type Resolved } from './resolve-binary.js';
import { nameVenv } from './venv/cached-venv.js';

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
