import { assign } from '../../base/shell.js';
import type { BundledPython } from '../../binary/bundled-python.js';
import { APP_SIGNATURE } from '../../binary/open.js';
import { HOOK_SECTION, renderSections } from '../../start/writer/sections.js';
import FAIL_IF_CUT from './fail-if-cut.sh';
import HEAD from './main.sh';
import ARCHIVE from './unpacker/archive.py';
import EXTRACT from './unpacker/extract.py';
import FILES from './unpacker/files.py';
import INSPECTION from './unpacker/inspection.py';
import SYMLINKS from './unpacker/symlinks.py';
import MAIN from './unpacker/main.py';
import SYMLINK_TREES from './unpacker/symlink_trees.py';
import PARALLEL from './unpacker/parallel.py';
import PUBLISH from './unpacker/publish.py';
import STORE from './unpacker/store.py';
import UNITS from './unpacker/units.py';
import VENVS from './unpacker/venvs.py';
import WATCH from './unpacker/watch.py';

export const FORMAT = 3;

export const UNPACKER = renderSections({
  ...HOOK_SECTION,
  unpacker: '',
  'unpacker.archive': ARCHIVE,
  'unpacker.extract': EXTRACT,
  'unpacker.files': FILES,
  'unpacker.inspection': INSPECTION,
  'unpacker.symlinks': SYMLINKS,
  'unpacker.symlink_trees': SYMLINK_TREES,
  'unpacker.parallel': PARALLEL,
  'unpacker.publish': PUBLISH,
  'unpacker.store': STORE,
  'unpacker.units': UNITS,
  'unpacker.venvs': VENVS,
  'unpacker.watch': WATCH,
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
    name: `app-${identity.slice(0, 32)}`,
    declared: `${FORMAT} ${identity} ${entries} ${bytes}`,
    wanted,
    bundled: bundled ? `${root}/${bundled.runfilesPath}` : '',
    pattern: bundled ? `${pattern}/*` : '',
  };
  const shell = assign(variables) + HEAD;
  return `${shebang}\n${FAIL_IF_CUT}${APP_SIGNATURE}${FORMAT}\n${shell}${UNPACKER}`;
}
