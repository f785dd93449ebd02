import { checksumOf } from '../../plan/file/format.js';
import { HOOK_SOURCE } from '../venv/hook-source.js';
import BASES from './bases.py';
import CACHE from './cache.py';
import CLASHES from './clashes.py';
import COMMAND from './command.py';
import COPYING from './copying.py';
import EDITABLE from './editable.py';
import ENTRY from './entry.py';
import FETCHED from './fetched.py';
import FILES from './files.py';
import FIXED_MTIMES from './fixed_mtimes.py';
import IN_USE from './in_use.py';
import INPUTS from './inputs.py';
import INSTALLATION from './installation.py';
import LAUNCH from './launch.py';
import ABANDONED from './abandoned.py';
import LIBRARIES from './libraries.py';
import CACHE_ENTRIES from './cache_entries.py';
import LOCATION from './location.py';
import MANIFEST from './manifest.py';
import SYMLINK_TREES from './symlink_trees.py';
import OVERLAY from './overlay.py';
import PLAN from './plan.py';
import PREPARED from './prepared.py';
import PYTHON from './python.py';
import REMOVAL from './removal.py';
import REPAIR from './repair.py';
import REQUESTS from './requests.py';
import SAVED from './saved.py';
import SCRIPTS from './scripts.py';
import SHARING from './sharing.py';
import SHELL from './shell.py';
import PRUNING from './prune.py';
import TIDY from './tidy.py';
import TREE from './tree.py';
import VENV from './venv.py';
import VERSIONS from './versions.py';
import WORKSPACE_VIEW from './workspace_view.py';
import WRAPPER from './wrapper.py';

/** The modules that a launcher has, and a zip app does without. */
export const LAUNCH_SECTIONS = {
  'writer.launch': LAUNCH,
  'writer.inputs': INPUTS,
  'writer.fetched': FETCHED,
  'writer.fixed_mtimes': FIXED_MTIMES,
  'writer.overlay': OVERLAY,
  'writer.prepared': PREPARED,
  'writer.requests': REQUESTS,
  'writer.tree': TREE,
  'writer.manifest': MANIFEST,
  'writer.editable': EDITABLE,
  'writer.workspace_view': WORKSPACE_VIEW,
};

/** Only what creates a venv needs this one. */
export const HOOK_SECTION = { hook: HOOK_SOURCE };

/**
 * The modules that a usual cold launch imports, by the names of their files in a pack of bytecode.
 */
export const USUAL_MODULES = {
  'writer.cache.py': CACHE,
  'writer.command.py': COMMAND,
  'writer.entry.py': ENTRY,
  'writer.fetched.py': FETCHED,
  'writer.files.py': FILES,
  'writer.launch.py': LAUNCH,
  'writer.libraries.py': LIBRARIES,
  'writer.location.py': LOCATION,
  'writer.symlink_trees.py': SYMLINK_TREES,
  'writer.plan.py': PLAN,
  'writer.python.py': PYTHON,
  'writer.saved.py': SAVED,
  'writer.scripts.py': SCRIPTS,
  'writer.shell.py': SHELL,
  'writer.venv.py': VENV,
};

/** Python modules, as load.py finds them in a launcher or a zip app. */
export function renderSections(own: Record<string, string>): string {
  const sections = {
    writer: '',
    'writer.files': FILES,
    'writer.shell': SHELL,
    'writer.plan': PLAN,
    'writer.python': PYTHON,
    'writer.cache': CACHE,
    'writer.location': LOCATION,
    'writer.tidy': TIDY,
    'writer.entry': ENTRY,
    'writer.venv': VENV,
    'writer.command': COMMAND,
    'writer.saved': SAVED,
    'hook-checksum': `${checksumOf(Buffer.from(HOOK_SOURCE))}\n`,
    ...own,
    'writer.bases': BASES,
    'writer.clashes': CLASHES,
    'writer.copying': COPYING,
    'writer.in_use': IN_USE,
    'writer.installation': INSTALLATION,
    'writer.abandoned': ABANDONED,
    'writer.libraries': LIBRARIES,
    'writer.cache_entries': CACHE_ENTRIES,
    'writer.symlink_trees': SYMLINK_TREES,
    'writer.removal': REMOVAL,
    'writer.repair': REPAIR,
    'writer.scripts': SCRIPTS,
    'writer.sharing': SHARING,
    'writer.prune': PRUNING,
    'writer.versions': VERSIONS,
    'writer.wrapper': WRAPPER,
    end: '',
  };
  return Object.entries(sections)
    .map(([name, text]) => `#pylaunch:${name}\n${text}`)
    .join('');
}
