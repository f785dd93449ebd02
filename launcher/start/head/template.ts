import { HEADER_FIELDS, placeholder, renderFields } from '../../read/spec/fields.js';
import { LAUNCHER_GUARDS } from '../guards/guards.js';
import { LAUNCH_SECTIONS, renderSections } from '../writer/sections.js';
import CACHE_FOLDERS from './cache-folders.sh';
import EDITABLE from './editable.sh';
import FAIL_IF_CUT from './fail-if-cut.sh';
import FIND from './find-runfiles.sh';
import FOREIGN_ZIP from './foreign-zip.sh';
import FROM_PYTHON from './from-python.sh';
import HAND_OVER from './hand-over.sh';
import HEADER from './header.sh';
import NODE from './node.sh';
import { OPENING } from './opening.js';
import PLANNED from './planned.sh';
import RUNFILE from './runfile.sh';
import { CHOOSE_STOCK, EXEC_STOCK, STOCK_SLOT } from './stock/shell.js';
import UNDER_PYTHON from './under-python.py';
import WARM from './warm.sh';
import { WRITER_SHELL } from './writer-shell.js';

/** `-p` keeps BASH_ENV and exported functions away from the head, and still passes them on. */
export const SHEBANG = '#!/bin/bash -p';
export const LAUNCHER_SIGNATURE = '# pylaunch-launcher ';

export { USUAL_MODULES } from '../writer/sections.js';

/** The writer and the planner, as a launcher holds them, or a runfile that launchers share. */
export function renderSharedCode(planner: string): string {
  return `${renderSections(LAUNCH_SECTIONS)}//pylaunch:bundle\n${planner}`;
}

/**
 * The text of dist/launcher: shell, the writer, the planner and the fields, all in a Python string.
 * @param sharedCode From `renderSharedCode`, or a comment where the runfiles have that.
 */
export function renderTemplate(sharedCode: string): string {
  const quotes = "'''";
  // The shell parses a line only when it gets there, so each way to start pays for no later one.
  const warm = FAIL_IF_CUT + OPENING + EDITABLE + FIND + CACHE_FOLDERS + LAUNCHER_GUARDS + WARM;
  const planned = WRITER_SHELL + HEADER + EXEC_STOCK + FOREIGN_ZIP + RUNFILE + PLANNED;
  const head = warm + planned + CHOOSE_STOCK + HAND_OVER + NODE;
  const body = head + sharedCode;
  if (body.includes(quotes)) throw new Error('three quotes would end the Python string early');
  return [
    SHEBANG,
    `${LAUNCHER_SIGNATURE}${placeholder('is_zipfile')} ${placeholder('pylaunch_node')}`,
    ...HEADER_FIELDS.map((name) => `# ${placeholder(name)}`),
    `":" r${quotes}`,
    `'\n${body}${renderFields({})}${STOCK_SLOT}${quotes}`,
    `${UNDER_PYTHON}main(${JSON.stringify(FROM_PYTHON)})\n`,
  ].join('\n');
}
