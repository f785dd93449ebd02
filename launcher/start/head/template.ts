// Joins the launcher's languages into one file. main.sh is where a launch begins.
import { createHash } from 'node:crypto';
import { HEADER_FIELDS, placeholder, renderFields } from '../../read/spec/fields.js';
import { HOOK_SECTION, LAUNCH_SECTIONS, renderSections } from '../writer/sections.js';
import FROM_PYTHON from './from-python.sh';
import HEAD from './main.sh';
import SHARED_SHELL from './shared.sh';
import UNDER_PYTHON from './under-python.py';

/** `-p` keeps BASH_ENV and exported functions away from the head, and still passes them on. */
export const SHEBANG = '#!/bin/bash -p';
export const LAUNCHER_SIGNATURE = '# pylaunch-launcher ';

export { USUAL_MODULES } from '../writer/sections.js';

/** The text of dist/launcher, which needs no other file. */
export function renderWholeLauncher(planner: string): string {
  return renderLauncher(HEAD + renderWriterAndPlanner(planner));
}

/** A small launcher, and the runfile that all such launchers share. */
export function renderSplitLauncher(planner: string): { launcher: string; runfile: string } {
  const runfile = `${SHARED_SHELL}return 0\n${renderWriterAndPlanner(planner)}\n--pylaunch:end--\n`;
  // With the digest, a new runfile changes each binary, whose next launch is then cold.
  const digest = createHash('sha256').update(runfile).digest('hex');
  return { launcher: renderLauncher(`${HEAD.replace(SHARED_SHELL, '')}# ${digest}`), runfile };
}

function renderWriterAndPlanner(planner: string): string {
  return `${renderSections({ ...LAUNCH_SECTIONS, ...HOOK_SECTION })}//pylaunch:bundle\n${planner}`;
}

/** Python can run the file too: to it, all before under-python.py is one string. */
function renderLauncher(code: string): string {
  const quotes = "'''";
  if (code.includes(quotes)) throw new Error('three quotes would end the Python string early');
  // stock_stub.bzl puts the stock stub here. No interpreter reads these lines as code.
  const stockStub = `--pylaunch:stock--\n${placeholder('pylaunch_stock_stub')}\n--pylaunch:end-of-stock--\n`;
  return [
    SHEBANG,
    `${LAUNCHER_SIGNATURE}${placeholder('is_zipfile')} ${placeholder('pylaunch_node')}`,
    ...HEADER_FIELDS.map((name) => `# ${placeholder(name)}`),
    `":" r${quotes}`,
    `'\n${code}${renderFields({})}${stockStub}${quotes}`,
    `${UNDER_PYTHON}main(${JSON.stringify(FROM_PYTHON)})\n`,
  ].join('\n');
}
