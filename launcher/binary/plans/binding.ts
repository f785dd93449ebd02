import { checksumOf, type PlanRecord } from '../../plan/file/format.js';
import type { Plan } from '../../plan/plan.js';
import { settingsKeysOf, type Program } from '../../read/program.js';
import { FIELD_NAMES, type Fields } from '../../read/spec/fields.js';

/** What ties a plan to a built binary: all that the planner read, but for the interpreter. */
export function bindToBinary(program: Program, fields: Fields, plan: Plan): PlanRecord[] {
  const { tree, spec, specSources = [] } = program;
  const says = FIELD_NAMES.filter((name) => !/^python_binary|^venv_rel/.test(name)).flatMap(
    (name): PlanRecord[] => (fields[name] === undefined ? [] : [['says', name, fields[name]]]),
  );
  const sums = [...settingsKeysOf(spec), ...specSources].map((key): PlanRecord => {
    const bytes = tree.read(key);
    return ['sum', key, bytes && checksumOf(bytes)];
  });
  // An upgrade changes no import root, but it does change the name of this folder.
  const needs = plan.wheels.flatMap(({ distributions }) => distributions.map(({ key }) => key));
  if (plan.entry.file) needs.unshift(plan.entry.file);
  return [...says, ...sums, ...needs.map((key): PlanRecord => ['needs', key])];
}
