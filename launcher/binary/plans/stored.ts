import { checksumOf, PLAN_SUFFIX, type PlanRecord } from '../../plan/file/format.js';
import type { Program } from '../../read/program.js';
import type { FieldName, Fields } from '../../read/spec/fields.js';
import { decodePlan } from './encoding.js';

export const MAX_PLAN_BYTES = 256 << 20;

export interface StoredPlan {
  file: string;
  /** Why a launch would not follow it. */
  problem?: string;
}

/**
 * Finds the plan in a binary's runfiles, if there is one. A good one tells the tree which files
 * are implicit, which a copy no longer shows.
 */
export function consultStoredPlan(program: Program, fields: Fields): StoredPlan | undefined {
  const { tree, spec } = program;
  const bytes = tree.read(spec.runfilesPath + PLAN_SUFFIX, MAX_PLAN_BYTES);
  if (!bytes) return undefined;
  const file = tree.pathOf(spec.runfilesPath + PLAN_SUFFIX);
  const records = decodePlan(bytes);
  if (!records) return { file, problem: 'it is damaged, or of a newer format' };
  const broken = records.find((record) => !holds(program, fields, record));
  if (broken) return { file, problem: `it was made for another ${broken[1]}` };
  tree.learnImplicitInits(
    records.flatMap(([kind, first, second = '']) =>
      kind === 'absent' ? second : kind === 'made-up' ? first : [],
    ),
  );
  return { file };
}

function holds({ tree }: Program, fields: Fields, [kind, first, second]: PlanRecord): boolean {
  if (kind === 'says') return fields[first as FieldName] === second;
  if (kind === 'needs') return Boolean(tree.stat(first) ?? (second && tree.stat(second)));
  if (kind !== 'sum') return true;
  const bytes = tree.read(first);
  return (bytes ? checksumOf(bytes) : '') === second;
}
