import { LaunchError } from '../support/errors.js';
import type { Tree } from '../tree/tree.js';
import { parseFields, type FieldName, type Fields } from './fields.js';

// rules_python gives these values only to its own templates, which assign them to constants.
const STAGE_CONSTANTS = {
  MAIN_PATH: 'main',
  MAIN_MODULE: 'main_module',
  VENV_ROOT: 'venv_root',
  BUILD_DATA_FILE: 'build_data_file',
} as const;
const SITE_CONSTANTS = {
  _IMPORTS_STR: 'imports',
  _IMPORT_ALL: 'import_all',
  _COVERAGE_TOOL: 'coverage_tool',
} as const;

export const SITE_INIT = '_bazel_site_init.py';

/**
 * Reads what rules_python withholds from its first stage. The stock second stage is read and never
 * run; leaving it in place keeps rules_python's own zip apps working.
 */
export function readSecondStage(tree: Tree, key: string, first: Fields): Fields {
  const stage = tree.read(key) ?? Buffer.alloc(0);
  const ours = parseFields(stage);
  if (ours) return ours;
  const fields = readConstants(stage.toString(), STAGE_CONSTANTS);
  const siteInit = `${fields.venv_root}/${first.venv_rel_site_packages}/${SITE_INIT}`;
  Object.assign(fields, readConstants(tree.readText(siteInit) ?? '', SITE_CONSTANTS));
  if ((fields.main || fields.main_module) && fields.imports !== undefined) return fields;
  throw new LaunchError(
    'bad-binary',
    `cannot find the main file and the imports in the second stage: ${tree.pathOf(key)}`,
    'with a custom template, set stage2_bootstrap_template to @pylaunch//:launcher as well',
  );
}

function readConstants(source: string, names: Record<string, FieldName>): Fields {
  const fields: Fields = {};
  for (const [constant, field] of Object.entries(names)) {
    const value = new RegExp(`^${constant} = "(.*?)"(?: == "True")?$`, 'm').exec(source)?.[1];
    if (value !== undefined) fields[field] = value;
  }
  return fields;
}
