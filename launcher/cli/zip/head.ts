import CACHE from '../boot/cache.sh';
import START from '../boot/start.sh';
import { quote } from '../script/quote.js';
import NEAREST from '../script/nearest.sh';
import UNCHANGED from '../script/unchanged.sh';
import WHICH from '../script/which.sh';
import CHOOSE_PYTHON from './choose-python.sh';
import type { BundledPython } from './python-needs.js';
import UNPACK from './unpack.sh';
import ARCHIVE from './unpacker/archive.py';
import CACHE_FOLDERS from './unpacker/cache.py';
import MAIN from './unpacker/main.py';
import PLAN from './unpacker/plan.py';
import SWEEP from './unpacker/sweep.py';
import VENVS from './unpacker/venvs.py';

export const FORMAT = 1;
export const APP_SIGNATURE = '# pylaunch-app format ';

const MARKER = '#pylaunch:unpacker\n';

/** One script, so the modules' imports of each other have to go. */
export const UNPACKER = [ARCHIVE, CACHE_FOLDERS, SWEEP, VENVS, PLAN, MAIN]
  .join('')
  .replace(/^from \..*\n/gm, '');

export interface HeadRequest {
  shebang: string;
  identity: string;
  entries: number;
  bytes: number;
  root: string;
  wanted: string;
  bundled?: BundledPython;
}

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
    declared: `${FORMAT} ${identity} ${entries} ${bytes}`,
    wanted,
    bundled: bundled ? `${root}/${bundled.key}` : '',
    pattern: bundled ? `${pattern}/*` : '',
  };
  const assignments = Object.entries(variables).map(
    ([name, value]) => `_pl_${name}=${quote(value)}\n`,
  );
  const shell = [
    START,
    ...assignments,
    WHICH,
    NEAREST,
    UNCHANGED,
    CHOOSE_PYTHON,
    CACHE,
    UNPACK,
  ].join('');
  return `${shebang}\n${APP_SIGNATURE}${FORMAT}\n${shell}${MARKER}${UNPACKER}${MARKER}`;
}
