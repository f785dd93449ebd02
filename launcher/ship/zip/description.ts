import { createHash } from 'node:crypto';
import { assign } from '../../base/shell.js';
import { findBundledPython, type BundledPython } from '../../binary/bundled-python.js';
import { renderPlanFile } from '../../binary/plans/records.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { renderFields } from '../../read/spec/fields.js';
import { LAUNCHER_SIGNATURE } from '../../start/head/template.js';
import type { ShippedBinary } from '../binaries.js';
import { memberOf, Mode, type Member } from '../member.js';
import { findHostNeeds, type HostNeed } from '../python-needs.js';
import { FORMAT, UNPACKER } from './head.js';
import INNER_LAUNCHER from './inner-launcher.sh';
import type { SharedComponent } from './sharing.js';

/** A py_binary in the app, as app.json describes it. */
export interface PackedBinary {
  target: string;
  runfilesPath: string;
  plan: string;
  venv: string;
  bundled?: BundledPython;
  needs: HostNeed[];
}

export function describeBinary(binary: ShippedBinary, env: NodeJS.ProcessEnv): PackedBinary {
  const { program, plan } = binary;
  const bundled = findBundledPython(program, env);
  return {
    target: plan.spec.target,
    runfilesPath: plan.spec.runfilesPath,
    plan: planNameOf(binary),
    venv: venvNameOf(binary),
    bundled,
    needs: bundled ? [] : findHostNeeds(program, plan, env),
  };
}

export function renderAppJson(
  runfiles: string,
  binaries: PackedBinary[],
  components: SharedComponent[],
): Member {
  const unpacker = createHash('sha256').update(UNPACKER).digest('hex');
  const shared = components.map(({ root, identity }) => ({ root, identity }));
  const stored = binaries.map(({ bundled, ...binary }) => ({
    ...withKey(binary),
    bundled: bundled && withKey(bundled),
  }));
  const description = { format: FORMAT, runfiles, unpacker, binaries: stored, shared };
  return memberOf('app.json', Mode.file, `${JSON.stringify(description, null, 2)}\n`);
}

/** In app.json, a runfiles path is called `key`. */
function withKey({ runfilesPath, ...others }: { runfilesPath: string }): object {
  return { key: runfilesPath, ...others };
}

export function renderPlan(binary: ShippedBinary): Member {
  const { program, plan } = binary;
  return memberOf(planNameOf(binary), Mode.file, renderPlanFile(program.tree, plan, []));
}

/**
 * A script for the place of the launcher at `runfilesPath`, which starts the venv that unpacking
 * wrote.
 */
export function renderInnerLauncher(
  binary: ShippedBinary,
  runfilesPath: string,
  shebang: string,
): Buffer {
  const up = '/..'.repeat(runfilesPath.split('/').length);
  const head = `${shebang}\n${LAUNCHER_SIGNATURE}packed\n${assign({ up, app_venv: venvNameOf(binary) })}`;
  return Buffer.from(head + INNER_LAUNCHER + renderFields(binary.fields));
}

function planNameOf({ index }: ShippedBinary): string {
  return `plans/${index}${PLAN_SUFFIX}`;
}

function venvNameOf({ index }: ShippedBinary): string {
  return `venvs/${index}`;
}
