import { quote } from '../../base/quote.js';
import WHICH from '../../start/guards/which.sh';
import BEGIN from '../../start/head/begin.sh';
import WARM from '../../start/head/warm.sh';
import { renderSections, WRITER_SHELL } from '../../start/writer/sections.js';
import CHOOSE_PYTHON from './choose-python.sh';
import type { BundledPython } from './python-needs.js';
import UNPACK from './unpack.sh';
import ARCHIVE from './unpacker/archive.py';
import FILES from './unpacker/files.py';
import MAIN from './unpacker/main.py';
import PARALLEL from './unpacker/parallel.py';
import VENVS from './unpacker/venvs.py';

export const FORMAT = 2;
export const APP_SIGNATURE = '# pylaunch-app format ';

export const UNPACKER = renderSections({
  unpacker: '',
  'unpacker.archive': ARCHIVE,
  'unpacker.files': FILES,
  'unpacker.parallel': PARALLEL,
  'unpacker.venvs': VENVS,
  'unpacker.main': MAIN,
});

export interface HeadRequest {
  shebang: string;
  identity: string;
  entries: number;
  bytes: number;
  root: string;
  wanted: string;
  bundled?: BundledPython;
}

/** Its length does not depend on `identity` and `bytes`, which are known last. */
export function renderHead({
  shebang,
  identity,
  entries,
  bytes,
  root,
  wanted,
  bundled,
}: HeadRequest): string {
  // The tools differ in how they escape a pattern, and agree on what * means.
  const pattern = [root, bundled?.prefix]
    .filter(Boolean)
    .join('/')
    .replace(/[^\w./~+-]+/g, '*');
  const variables = {
    key: `app-${identity.slice(0, 32)}`,
    declared: `${FORMAT} ${identity} ${entries} ${String(bytes).padStart(16, '0')}`,
    wanted,
    bundled: bundled ? `${root}/${bundled.key}` : '',
    pattern: bundled ? `${pattern}/*` : '',
  };
  const assignments = Object.entries(variables).map(
    ([name, value]) => `_pl_${name}=${quote(value)}\n`,
  );
  const shell = [BEGIN, ...assignments, WHICH, CHOOSE_PYTHON, WARM, WRITER_SHELL, UNPACK].join('');
  return `${shebang}\n${APP_SIGNATURE}${FORMAT}\n${shell}${UNPACKER}`;
}
