import { readFileSync } from 'node:fs';
import { FilteredTree, strayFilesIn } from '../binary/stray-files.js';
import { isLauncher } from '../binary/open.js';
import { planPortably } from '../binary/plans/portable.js';
import { consultStoredPlan } from '../binary/plans/stored.js';
import { PLAN_SUFFIX } from '../plan/file/format.js';
import type { Plan } from '../plan/plan.js';
import { openProgram, type Program } from '../read/program.js';
import { parseFields, renderFields, type Fields } from '../read/spec/fields.js';
import { landmarkOf } from '../read/spec/spec.js';
import type { Tree } from '../read/tree/tree.js';

export interface ShippedBinary {
  /** The binary that was asked for has 0, and those in its data follow. */
  index: number;
  program: Program;
  fields: Fields;
  plan: Plan;
}

/** What a zip app and an image do differently. */
export interface Destination {
  platform?: NodeJS.Platform;
  /** Where the version of Python is known beforehand. */
  libNameOf?: (program: Program) => string;
  /** The file that takes the place of the launcher at `runfilesPath`. */
  renderInnerLauncher: (binary: ShippedBinary, runfilesPath: string) => Buffer;
}

/** Plans a binary and those in its data, which cannot plan for themselves without Node. */
export class ShippedBinaries {
  readonly warnings: string[] = [];
  /** Runfiles that would only be in the way: Bazel's files inside wheels, and the build's plans. */
  readonly leftOut = new Set<string>();
  readonly #byFields = new Map<string, ShippedBinary>();

  constructor(
    private readonly tree: Tree,
    private readonly destination: Destination,
  ) {}

  get all(): ShippedBinary[] {
    return [...this.#byFields.values()];
  }

  add(fields: Fields, open: () => Program): ShippedBinary {
    const block = renderFields(fields);
    const binary = this.#byFields.get(block) ?? this.#plan(open(), fields);
    this.#byFields.set(block, binary);
    return binary;
  }

  /**
   * Gives the inner launcher if the executable at `runfilesPath` is a launcher whose program is
   * here too.
   */
  replaceIfLauncher(runfilesPath: string): Buffer | undefined {
    const path = this.tree.pathOf(runfilesPath);
    if (!isLauncher(path)) return undefined;
    const fields = parseFields(readFileSync(path));
    if (!fields?.main && !fields?.stage2_bootstrap) return undefined;
    const landmark = landmarkOf(fields, path);
    if (!this.tree.kindOf(landmark)) return undefined;
    // A copied tree has learnt the outer binary's implicit files, so an inner binary gets a fresh
    // view.
    const { root, keepsSymlinks } = this.tree;
    const tree = keepsSymlinks
      ? this.tree
      : new FilteredTree(root, landmark, strayFilesIn(this.tree));
    const binary = this.add(fields, () => openProgram(tree, fields, path));
    return this.destination.renderInnerLauncher(binary, runfilesPath);
  }

  #plan(program: Program, fields: Fields): ShippedBinary {
    const { tree } = program;
    const stored = consultStoredPlan(program, fields);
    // Only in a copied tree is the stored plan needed, to tell which files Bazel has added.
    if (stored?.problem && !tree.keepsSymlinks)
      this.warnings.push(`the plan was not used, since ${stored.problem}: ${stored.file}`);
    const { platform, libNameOf } = this.destination;
    const { plan, warnings } = planPortably(program, platform, libNameOf?.(program));
    this.warnings.push(...warnings);
    // What the target machine has is not known, so the runfiles' libraries come first.
    plan.libraries.supplies.clear();
    for (const node of tree === this.tree ? plan.layout.values() : [])
      if (node.kind === 'symlink')
        node.implicitInits?.forEach((runfilesPath) => this.leftOut.add(runfilesPath));
    this.leftOut.add(plan.spec.runfilesPath + PLAN_SUFFIX);
    return { index: this.#byFields.size, program, fields, plan };
  }
}
