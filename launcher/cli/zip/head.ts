import { quote } from '../../base/quote.js';
import NEAREST from '../../start/guards/nearest.sh';
import UNCHANGED from '../../start/guards/unchanged.sh';
import WHICH from '../../start/guards/which.sh';
import START from '../../start/head/begin.sh';
import CACHE from '../../start/head/warm.sh';
import CACHE_FOLDERS from '../../start/writer/cache.py';
import PLAN from '../../start/writer/saved.py';
import SWEEP from '../../start/writer/sweep.py';
import CHOOSE_PYTHON from './choose-python.sh';
import type { BundledPython } from './python-needs.js';
import UNPACK from './unpack.sh';
import ARCHIVE from './unpacker/archive.py';
import MAIN from './unpacker/main.py';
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
