import { readFileSync } from 'node:fs';
import { readStart } from '../../base/files.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import { openProgram, type Program } from '../../read/program.js';
import { parseFields, renderFields, type Fields } from '../../read/spec/fields.js';
import { landmarkOf } from '../../read/spec/spec.js';
import type { Tree } from '../../read/tree/tree.js';
import START from '../../start/head/begin.sh';
import { LAUNCHER_SIGNATURE, SHEBANG } from '../../start/head/template.js';
import { planPortably } from '../planning/portable.js';
import { renderPlanFile } from '../planning/records.js';
import IN_TREE from './in-tree.sh';
import { Mode, type Member } from './member.js';
import {
  findBundledPython,
  findHostNeeds,
  type BundledPython,
  type HostNeed,
} from './python-needs.js';

/** A py_binary in the app, as app.json describes it. The first is the app's own. */
export interface PackedBinary {
  target: string;
  key: string;
  plan: string;
  venv: string;
  bundled?: BundledPython;
  needs: HostNeed[];
}

/** Plans the app's binary and those in its data, which cannot plan for themselves without Node. */
export class PackedBinaries {
  readonly described: PackedBinary[] = [];
  readonly members: Member[] = [];
  readonly warnings: string[] = [];
  /** Runfiles that would only be in the way: Bazel's files inside wheels, and the build's plans. */
  readonly leftOut = new Set<string>();
  readonly #venvs = new Map<string, string>();

  constructor(
    private readonly tree: Tree,
    private readonly env: NodeJS.ProcessEnv,
    private readonly shebang = SHEBANG,
  ) {}

  /** Gives what stands in for the launcher at `key`. */
  add(key: string, fields: Fields, open: () => Program): Buffer {
    const block = renderFields(fields);
    const venv = this.#venvs.get(block) ?? this.#plan(open());
    this.#venvs.set(block, venv);
    const up = '/..'.repeat(key.split('/').length);
    const head = `${this.shebang}\n${LAUNCHER_SIGNATURE}packed\n${START}_pl_up=${up} _pl_venv=${venv}\n`;
    return Buffer.from(head + IN_TREE + block);
  }

  /** Gives the stand-in if the executable at `key` is a launcher whose program is here too. */
  replaceIfLauncher(key: string): Buffer | undefined {
    const path = this.tree.pathOf(key);
    if (!readStart(path, 256).includes(`\n${LAUNCHER_SIGNATURE}`)) return undefined;
    const fields = parseFields(readFileSync(path));
    if (!fields?.main && !fields?.stage2_bootstrap) return undefined;
    if (!this.tree.kindOf(landmarkOf(fields, path))) return undefined;
    return this.add(key, fields, () => openProgram(this.tree, fields, path));
  }

  #plan(program: Program): string {
    const venv = `venvs/${this.described.length}`;
    const file = `plans/${this.described.length}${PLAN_SUFFIX}`;
    const { plan, warnings } = planPortably(program);
    this.warnings.push(...warnings);
    // An app has always put its own libraries before the system's.
    plan.libraries.supplies.clear();
    for (const node of plan.layout.values())
      if (node.kind === 'link') node.madeUp?.forEach((key) => this.leftOut.add(key));
    this.leftOut.add(plan.spec.key + PLAN_SUFFIX);
    const bundled = findBundledPython(program, this.env);
    this.described.push({
      target: plan.spec.target,
      key: plan.spec.key,
      plan: file,
      venv,
      bundled,
      needs: bundled ? [] : findHostNeeds(program, plan, this.env),
    });
    this.members.push({
      name: file,
      mode: Mode.file,
      content: renderPlanFile(this.tree, plan, []),
    });
    return venv;
  }
}
