import { HEADER_FIELDS, placeholder, renderFields } from '../../read/spec/fields.js';
import HOLDS from '../guards/planned.sh';
import WHICH from '../guards/which.sh';
import FIXED_DATES from '../writer/fixed_dates.py';
import MAIN from '../writer/main.py';
import { renderSections, WRITER_SHELL } from '../writer/sections.js';
import TREE from '../writer/tree.py';
import START from './begin.sh';
import COLD from './cold.sh';
import FIND from './find-runfiles.sh';
import FOREIGN_ZIP from './foreign-zip.sh';
import HEADER from './header.sh';
import PLANNED from './planned.sh';
import RUNFILE from './runfile.sh';
import UNDER_PYTHON from './under-python.py';
import CACHE from './warm.sh';

/** `-p` keeps BASH_ENV and exported functions away from the head, and still passes them on. */
export const SHEBANG = '#!/bin/bash -p';
export const LAUNCHER_SIGNATURE = '# pylaunch-launcher ';

/** The text of dist/launcher: shell, the writer, JavaScript and the fields, all in a Python string. */
export function renderTemplate(bundle: string): string {
  const quotes = "'''";
  const planned = `${WHICH}${RUNFILE}${WRITER_SHELL}${PLANNED}`;
  const sections = renderSections({
    'writer.main': MAIN,
    'writer.tree': TREE,
    'writer.fixed_dates': FIXED_DATES,
    planned: HOLDS,
  });
  const body = `${START}${FIND}${CACHE}${HEADER}${FOREIGN_ZIP}${planned}${COLD}${sections}//pylaunch:bundle\n${bundle}`;
  if (body.includes(quotes)) throw new Error('three quotes would end the Python string early');
  return [
    SHEBANG,
    `${LAUNCHER_SIGNATURE}${placeholder('is_zipfile')} ${placeholder('pylaunch_node')}`,
    ...HEADER_FIELDS.map((name) => `# ${placeholder(name)}`),
    `":" r${quotes}`,
    `'\n${body}${renderFields({})}${quotes}`,
    UNDER_PYTHON,
  ].join('\n');
}
