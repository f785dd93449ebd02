import { LaunchError } from '../../base/errors.js';
import { parentPath, toRelativePath } from '../../base/relative-paths.js';
import type { Tree } from '../tree/tree.js';
import { parseFields, placeholder, type Fields } from './fields.js';
import { RELEASES, type StageFile } from './releases.js';

/** A second stage that no row of RELEASES explains. It can still be run. */
export class UnknownLayout extends LaunchError {
  constructor(
    readonly root: string,
    stage: string,
  ) {
    super(
      'bad-binary',
      `cannot find the main file and the imports in the second stage: ${stage}`,
      'update pylaunch, or set stage2_bootstrap_template to @pylaunch//:launcher as well',
    );
  }
}

/**
 * Adds what rules_python withholds from its first stage. The stock second stage is read and not
 * run; leaving it in place keeps rules_python's own zip apps working.
 * @returns With the runfiles that had a say.
 */
export function completeFields(tree: Tree, first: Fields): { fields: Fields; sources: string[] } {
  if (!first.stage2_bootstrap) {
    // A stock stub of one stage ignores its arguments in the releases that quote them.
    const fields = unquote(first.interpreter_args) ? { ...first, interpreter_args: '' } : first;
    return { fields, sources: [] };
  }
  const runfilesPath = toRelativePath(first.stage2_bootstrap) ?? '';
  const stage = tree.read(runfilesPath) ?? Buffer.alloc(0);
  const second = parseFields(stage) ?? readConstants(stage.toString(), 'second stage');
  const venv = findVenv(tree, { ...second, ...first });
  const init = venv && `${venv.venv_root}/${venv.venv_rel_site_packages}/${RELEASES.siteInit}`;
  const site = readConstants((init && tree.readText(init)) || '', 'site init');
  const fields = { ...site, ...second, ...first, ...venv };
  if (!(fields.main || fields.main_module) || fields.imports === undefined)
    throw new UnknownLayout(tree.root, tree.pathOf(runfilesPath));
  if (fields[RELEASES.marksBareArguments] === undefined)
    fields.interpreter_args = unquote(fields.interpreter_args) ?? fields.interpreter_args;
  return { fields, sources: init ? [runfilesPath, init] : [runfilesPath] };
}

function readConstants(source: string, file: StageFile): Fields {
  const fields: Fields = {};
  for (const { field, name } of RELEASES.constants.filter((each) => each.file === file)) {
    const assignment = `^${name} = (?:True if )?"(.*?)"(?: == "True"(?: else False)?)?$`;
    const value = new RegExp(assignment, 'm').exec(source)?.[1];
    if (value !== undefined && value !== placeholder(field)) fields[field] ??= value;
  }
  return fields;
}

function findVenv(
  tree: Tree,
  fields: Fields,
): { venv_root: string; venv_rel_site_packages: string } | undefined {
  const root = toRelativePath(
    fields.venv_root || parentPath(parentPath(fields.python_binary ?? '')),
  );
  if (!root || !(fields.venv_root || root.endsWith('.venv'))) return undefined;
  const site =
    fields.venv_rel_site_packages ||
    [...tree.list(`${root}/lib`).keys()]
      .map((name) => `lib/${name}/site-packages`)
      .find((directory) => tree.kindOf(`${root}/${directory}/${RELEASES.siteInit}`));
  return site ? { venv_root: root, venv_rel_site_packages: site } : undefined;
}

/** Gives undefined unless every line is in quotes. */
export function unquote(lines = ''): string | undefined {
  const quoted = /^"(.*)"$/gm;
  return lines.replace(quoted, '').trim() ? undefined : lines.replace(quoted, '$1');
}
