import { readFileSync } from 'node:fs';
import { readStart } from '../../base/files.js';
import { PLAN_SUFFIX } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import { openProgram, type Program } from '../../read/program.js';
import { parseFields, renderFields, type Fields } from '../../read/spec/fields.js';
import { landmarkOf } from '../../read/spec/spec.js';
import type { Tree } from '../../read/tree/tree.js';
import START from '../../start/head/begin.sh';
import { LAUNCHER_SIGNATURE, SHEBANG } from '../../start/head/template.js';
import { BuiltTree, leftoversIn } from '../leftovers.js';
import { planPortably } from '../planning/portable.js';
import { renderPlanFile } from '../planning/records.js';
import { consultStoredPlan } from '../planning/stored.js';
import IN_TREE from './in-tree.sh';
import { Mode, type Member } from './member.js';
import {
  findBundledPython,
  findHostNeeds,
  type BundledPython,
  type HostNeed,
} from './python-needs.js';
import { usePacks } from './uncompiled.js';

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
  readonly warnings: string[] = [];
  /** Runfiles that would only be in the way: Bazel's files inside wheels, and the build's plans. */
  readonly leftOut = new Set<string>();
  readonly #planned: { tree: Tree; plan: Plan; binary: PackedBinary }[] = [];
  readonly #venvs = new Map<string, string>();

  constructor(
    private readonly tree: Tree,
    private readonly env: NodeJS.ProcessEnv,
    private readonly shebang = SHEBANG,
  ) {}

  get described(): PackedBinary[] {
    return this.#planned.map(({ binary }) => binary);
  }

  get plans(): Plan[] {
    return this.#planned.map(({ plan }) => plan);
  }

  /** Gives what stands in for the launcher at `key`. */
  add(key: string, fields: Fields, open: () => Program): Buffer {
    const block = renderFields(fields);
    const venv = this.#venvs.get(block) ?? this.#plan(open(), fields);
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
    // What this binary's plan says of a copy does not hold for the others in it.
    const { root, keepsLinks } = this.tree;
    const tree = keepsLinks
      ? this.tree
      : new BuiltTree(root, landmarkOf(fields, path), leftoversIn(this.tree));
    return this.add(key, fields, () => openProgram(tree, fields, path));
  }

  /** @param packs The keys of new packs of bytecode, which the app's own Python made. */
  usePacks(packs: string[]): void {
    const own = this.described[0]?.bundled;
    for (const { tree, plan, binary } of this.#planned)
      usePacks(tree, plan, packs, (binary.bundled ?? own)?.prefix === own?.prefix);
  }

  renderPlans(): Member[] {
    return this.#planned.map(({ tree, plan, binary }) => ({
      name: binary.plan,
      mode: Mode.file,
      content: renderPlanFile(tree, plan, []),
    }));
  }

  #plan(program: Program, fields: Fields): string {
    const { tree } = program;
    const stored = consultStoredPlan(program, fields);
    // Among links, the plan has nothing to add.
    if (stored?.problem && !tree.keepsLinks)
      this.warnings.push(`the plan was not used, since ${stored.problem}: ${stored.file}`);
    const { plan, warnings } = planPortably(program);
    this.warnings.push(...warnings);
    // An app has always put its own libraries before the system's.
    plan.libraries.supplies.clear();
    for (const node of tree === this.tree ? plan.layout.values() : [])
      if (node.kind === 'link') node.madeUp?.forEach((key) => this.leftOut.add(key));
    this.leftOut.add(plan.spec.key + PLAN_SUFFIX);
    const bundled = findBundledPython(program, this.env);
    const binary = {
      target: plan.spec.target,
      key: plan.spec.key,
      plan: `plans/${this.#planned.length}${PLAN_SUFFIX}`,
      venv: `venvs/${this.#planned.length}`,
      bundled,
      needs: bundled ? [] : findHostNeeds(program, plan, this.env),
    };
    this.#planned.push({ tree, plan, binary });
    return binary.venv;
  }
}
