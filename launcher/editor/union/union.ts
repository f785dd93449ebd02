import { rmSync } from 'node:fs';
import { childPath } from '../../base/relative-paths.js';
import { interpreterOf } from '../../binary/interpreter.js';
import type { FoundBinary } from '../../binary/open.js';
import type { Inspected } from '../../inspect/inspect.js';
import { makePlan } from '../../plan/plan.js';
import { summarizeConflicts } from '../../plan/wheels/conflicts.js';
import { thisHost } from '../../read/native/host.js';
import { openTree, type Program } from '../../read/program.js';
import { DEFAULT_SETTINGS } from '../../read/settings/settings.js';
import type { Tree } from '../../read/tree/tree.js';
import type { Item } from '../../start/venv/items.js';
import { writeAgain } from '../copy.js';
import { replaceDirectory } from '../replace.js';
import { fillVenv, type Contents, type VenvRequest, type WrittenVenv } from '../venv.js';
import { openParticipants, type LeftOut, type Participant } from './participants.js';
import { gatherSymlinks, treeItems } from './runfiles.js';
import { Sources } from './sources.js';
import { addTypes, type Types } from './types.js';
import { shareWheels, type Disagreement, type SharedWheels } from './wheels.js';

const NAME = 'shared';
const TREE = `.pylaunch/${NAME}.runfiles`;

export interface WrittenUnion extends WrittenVenv {
  targets: string[];
  leftOut: LeftOut[];
  disagreements: Disagreement[];
  warnings: string[];
}

/**
 * Writes the venv of an imagined binary that depends on all of these. Its runfiles lie in the venv.
 */
export function writeUnionVenv(
  binaries: FoundBinary[],
  types: Types,
  request: VenvRequest,
): WrittenUnion {
  const { copy, env, progress } = request;
  const { participants, leftOut } = openParticipants(binaries, env, progress);
  const wheels = shareWheels(participants);
  const symlinks = gatherSymlinks(participants, wheels, copy, progress);
  const imports = addTypes(symlinks, types, wheels);
  const written = writeWithOwnTree(request, {
    items: treeItems(symlinks, participants),
    interpreter: interpreterOf(participants[0], env, true),
    sources: copy ? undefined : new Sources(symlinks),
    programIn: (tree) => withImports(imagineProgram(tree, participants, wheels), imports),
  });
  const targets = participants.map(({ label }) => label);
  return { ...written, targets, leftOut, disagreements: wheels.disagreements };
}

/** Writes the venv of one binary whose runfiles lack some of what a type checker needs. */
export function writeTypedVenv(
  inspected: Inspected,
  types: Types,
  request: VenvRequest,
): WrittenVenv {
  const { interpreter, spec, settings, mapping } = inspected;
  const participant = { ...inspected, label: spec.target, libName: interpreter.libName };
  const wheels = shareWheels([participant]);
  const symlinks = gatherSymlinks([participant], wheels, request.copy, request.progress);
  const supplied = (wheels.supplied.get(participant) ?? []).map(({ runfilesPath }) => runfilesPath);
  const imports = [...supplied, ...addTypes(symlinks, types, wheels)];
  const program = { spec: { ...spec, builtVenv: undefined }, settings, mapping };
  return writeWithOwnTree(request, {
    items: treeItems(symlinks, [participant]),
    interpreter,
    programIn: (tree) => withImports({ ...program, tree }, imports),
  });
}

interface OwnTree extends Pick<Contents, 'interpreter' | 'sources'> {
  items: Map<string, Item>;
  programIn: (tree: Tree) => Program;
}

function writeWithOwnTree(
  request: VenvRequest,
  { items, interpreter, sources, programIn }: OwnTree,
): WrittenVenv & { warnings: string[] } {
  const finalRoot = `${request.location}/${TREE}`;
  const { built, replaced } = replaceDirectory(request.location, (directory) => {
    const root = `${directory}/${TREE}`;
    items.forEach((item, runfilesPath) =>
      writeAgain(childPath(root, runfilesPath), item, childPath(finalRoot, runfilesPath)),
    );
    const sample = [...items].find(([, item]) => item.kind === 'symlink')?.[0] ?? '';
    const program = programIn(openTree(root, sample));
    const plan = makePlan(program, interpreter.libName, thisHost(interpreter.executable));
    const contents = { ...program, plan, interpreter, isCopy: false, root: finalRoot, sources };
    const mypyPath = fillVenv(directory, request, contents);
    if (request.copy) rmSync(root, { recursive: true });
    return { mypyPath, warnings: [...summarizeConflicts(plan.conflicts), ...plan.warnings] };
  });
  return { ...built, replaced };
}

function withImports(program: Program, more: string[]): Program {
  const imports = [...new Set([...program.spec.imports, ...more])];
  return { ...program, spec: { ...program.spec, imports } };
}

function imagineProgram(
  tree: Tree,
  participants: [Participant, ...Participant[]],
  wheels: SharedWheels,
): Program {
  const [{ spec, settings }] = participants;
  const imports = participants.flatMap((participant) => {
    const theirs = new Set(
      wheels.present.get(participant)?.map(({ runfilesPath }) => runfilesPath),
    );
    const supplied = new Set(
      wheels.supplied.get(participant)?.map(({ runfilesPath }) => runfilesPath),
    );
    return [...participant.spec.imports, ...supplied].filter(
      (runfilesPath) => supplied.has(runfilesPath) || !theirs.has(runfilesPath),
    );
  });
  const pins = wheels.disagreements.map(({ name, winner }) => [name, winner.version] as const);
  return {
    tree,
    spec: {
      ...spec,
      runfilesPath: `${spec.workspace}/${NAME}`,
      main: undefined,
      imports: [...new Set(imports)],
      importAll: participants.some((participant) => participant.spec.importAll),
      builtVenv: undefined,
      buildData: undefined,
    },
    settings: {
      ...DEFAULT_SETTINGS,
      interpreter: settings.interpreter,
      libraryPaths: [
        ...new Set(participants.flatMap((participant) => participant.settings.libraryPaths)),
      ],
      copy: participants.flatMap((participant) => participant.settings.copy),
      pins: Object.fromEntries(pins),
    },
  };
}
