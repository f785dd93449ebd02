import { createHash } from 'node:crypto';
import { checksumOf, type PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import type { Copies } from '../../plan/venv/copies.js';
import { settingsPathsOf, type Program } from '../../read/program.js';
import { FIELD_NAMES, type Fields } from '../../read/spec/fields.js';
import type { Tree } from '../../read/tree/tree.js';
import { walk } from '../../read/tree/walk.js';

const CHUNK_BYTES = 1 << 20;

/** With this record, a change to a copied file gives another plan, and so another venv. */
export function bindToCopies(tree: Tree, copies: Copies): PlanRecord[] {
  const hash = createHash('sha256');
  const addFile = (runfilesPath: string): void =>
    tree.open(runfilesPath, ({ size, read }) => {
      hash.update(`${runfilesPath}\0${size}\0`);
      for (let at = 0; at < size; at += CHUNK_BYTES) hash.update(read(at, CHUNK_BYTES));
    });
  for (const top of [...copies.values()].flatMap(({ runfilesPaths }) => runfilesPaths))
    walk(tree, top, { follows: () => true, file: addFile });
  return copies.size ? [['contents', checksumOf(hash.digest())]] : [];
}

/** What ties a plan to a built binary: all that the planner read, but for the interpreter. */
export function bindToBinary(program: Program, fields: Fields, plan: Plan): PlanRecord[] {
  const { tree, spec, specSources = [] } = program;
  const says = FIELD_NAMES.filter((name) => !/^python_binary|^venv_rel/.test(name)).flatMap(
    (name): PlanRecord[] => (fields[name] === undefined ? [] : [['says', name, fields[name]]]),
  );
  const sums = [...settingsPathsOf(spec), ...specSources].map((runfilesPath): PlanRecord => {
    const bytes = tree.read(runfilesPath);
    return ['sum', runfilesPath, bytes && checksumOf(bytes)];
  });
  // An upgrade changes no import root, but it does change the name of this directory.
  const needs = plan.wheels.flatMap(({ distributions }) =>
    distributions.map(({ runfilesPath }) => runfilesPath),
  );
  if (plan.entry.file) needs.unshift(plan.entry.file);
  return [...says, ...sums, ...needs.map((runfilesPath): PlanRecord => ['needs', runfilesPath])];
}
