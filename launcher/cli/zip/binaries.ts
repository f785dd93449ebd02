import { readFileSync } from 'node:fs';
import { readStart } from '../../base/files.js';
import { quote } from '../../base/quote.js';
import { acceptPlan, makePlan, type Plan } from '../../plan/plan.js';
import { findGivenInits } from '../../plan/venv/init-files.js';
import { UNKNOWN_HOST } from '../../read/native/host.js';
import { openProgram, type Program } from '../../read/program.js';
import { parseFields, renderFields, type Fields } from '../../read/spec/fields.js';
import { landmarkOf } from '../../read/spec/spec.js';
import type { Tree } from '../../read/tree/tree.js';
import { renderLaunch } from '../../start/command/command.js';
import START from '../../start/head/begin.sh';
import { LAUNCHER_SIGNATURE, SHEBANG } from '../../start/head/template.js';
import { textFile } from '../../start/venv/items.js';
import { interpreterLinkOf, venvItems } from '../../start/venv/render.js';
import IN_TREE from './in-tree.sh';
import { Mode, type Member } from './member.js';
import {
  findBundledPython,
  findHostNeeds,
  type BundledPython,
  type HostNeed,
} from './python-needs.js';

/** The version is not known until the app is unpacked, which adds a link with the real name. */
const NEUTRAL_LIB_NAME = 'python';

/** A py_binary in the app, as app.json describes it. The first is the app's own. */
export interface PackedBinary {
  target: string;
  key: string;
  venv: string;
  interpreterLink: string;
  isolated: boolean;
  bundled?: BundledPython;
  needs: HostNeed[];
}

/** Plans the app's binary and those in its data, which cannot plan for themselves without Node. */
export class PackedBinaries {
  readonly described: PackedBinary[] = [];
  readonly members: Member[] = [];
  readonly warnings: string[] = [];
  readonly #venvs = new Map<string, string>();

  constructor(
    private readonly tree: Tree,
    private readonly root: string,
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
    const plan = makePlan(program, NEUTRAL_LIB_NAME, UNKNOWN_HOST);
    this.warnings.push(...acceptPlan(plan));
    const bundled = findBundledPython(program, this.env);
    this.described.push({
      target: plan.spec.target,
      key: plan.spec.key,
      venv,
      interpreterLink: interpreterLinkOf(plan),
      isolated: plan.settings.isolated,
      bundled,
      needs: bundled ? [] : findHostNeeds(program, plan, this.env),
    });
    this.#addVenv(venv, plan);
    return venv;
  }

  #addVenv(venv: string, plan: Plan): void {
    const items = venvItems(plan, {
      runfiles: `../../${this.root}`,
      isCopy: true,
      givenInits: findGivenInits(this.tree, plan.wheels),
    });
    const start = `_pl_root=$_pl_app/${quote(this.root)} _pl_venv=$_pl_app/${venv}\n. "$_pl_venv/.pylaunch/python.sh"\n`;
    items.set('.pylaunch/launch.sh', textFile(start + renderLaunch(plan)));
    items.forEach((item, path) => {
      const name = `${venv}/${path}`;
      if (item.kind === 'folder')
        this.members.push({ name: `${name}/`, mode: Mode.folder, content: Buffer.alloc(0) });
      else if (item.kind === 'link')
        this.members.push({ name, mode: Mode.link, content: Buffer.from(item.target) });
      else
        this.members.push({
          name,
          mode: item.executable ? Mode.executable : Mode.file,
          content: Buffer.from(item.content),
        });
    });
  }
}
