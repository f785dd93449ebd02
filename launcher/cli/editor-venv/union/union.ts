import { rmSync } from 'node:fs';
import { childKey } from '../../../base/keys.js';
import { makePlan } from '../../../plan/plan.js';
import { summarizeConflicts } from '../../../plan/wheels/conflicts.js';
import { thisHost } from '../../../read/native/host.js';
import { openTree, type Program } from '../../../read/program.js';
import { DEFAULT_SETTINGS } from '../../../read/settings/settings.js';
import type { Tree } from '../../../read/tree/tree.js';
import { interpreterOf } from '../../interpreter.js';
import type { FoundBinary } from '../../label.js';
import { writeAgain } from '../copy.js';
import { replaceFolder } from '../replace.js';
import { fillVenv, type VenvRequest, type WrittenVenv } from '../venv.js';
import { openMembers, type LeftOut, type Member } from './members.js';
import { gatherLinks, treeItems } from './runfiles.js';
import { Sources } from './sources.js';
import { shareWheels, type Disagreement, type SharedWheels } from './wheels.js';

const NAME = 'shared';
const TREE = `.pylaunch/${NAME}.runfiles`;

export interface WrittenUnion extends WrittenVenv {
  targets: string[];
  leftOut: LeftOut[];
  disagreements: Disagreement[];
  warnings: string[];
}

/** Writes the venv of an imagined binary that depends on all of these. Its runfiles lie in the venv. */
export function writeUnionVenv(binaries: FoundBinary[], request: VenvRequest): WrittenUnion {
  const { location, copy, env, progress } = request;
  const { members, leftOut } = openMembers(binaries, env, progress);
  const wheels = shareWheels(members);
  const links = gatherLinks(members, wheels, copy, progress);
  const interpreter = interpreterOf(members[0], env, true);
  const { built, replaced } = replaceFolder(location, (folder) => {
    const root = `${folder}/${TREE}`;
    const items = treeItems(links, members);
    items.forEach((item, key) =>
      writeAgain(childKey(root, key), item, childKey(`${location}/${TREE}`, key)),
    );
    const sample = [...items].find(([, item]) => item.kind === 'link')?.[0] ?? '';
    const program = imagineProgram(openTree(root, sample), members, wheels);
    const plan = makePlan(program, interpreter.libName, thisHost(interpreter.executable));
    const mypyPath = fillVenv(folder, request, {
      ...program,
      plan,
      interpreter,
      isCopy: false,
      root: `${location}/${TREE}`,
      sources: copy ? undefined : new Sources(links),
    });
    if (copy) rmSync(root, { recursive: true });
    return { mypyPath, warnings: [...summarizeConflicts(plan.conflicts), ...plan.warnings] };
  });
  const targets = members.map(({ label }) => label);
  return { ...built, replaced, targets, leftOut, disagreements: wheels.disagreements };
}

function imagineProgram(tree: Tree, members: [Member, ...Member[]], wheels: SharedWheels): Program {
  const [{ spec, settings }] = members;
  const imports = members.flatMap((member) => {
    const theirs = new Set(wheels.present.get(member)?.map(({ key }) => key));
    const supplied = new Set(wheels.supplied.get(member)?.map(({ key }) => key));
    return [...member.spec.imports, ...supplied].filter(
      (key) => supplied.has(key) || !theirs.has(key),
    );
  });
  const pins = wheels.disagreements.map(({ name, winner }) => [name, winner.version] as const);
  return {
    tree,
    spec: {
      ...spec,
      key: `${spec.workspace}/${NAME}`,
      main: undefined,
      imports: [...new Set(imports)],
      importAll: members.some((member) => member.spec.importAll),
      builtVenv: undefined,
      buildData: undefined,
    },
    settings: {
      ...DEFAULT_SETTINGS,
      interpreter: settings.interpreter,
      libraryPaths: [...new Set(members.flatMap((member) => member.settings.libraryPaths))],
      pins: Object.fromEntries(pins),
    },
  };
}
