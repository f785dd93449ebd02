// The code of the start-up hook. It is the same in every venv, so no plan holds it.
import LOADER from '../hook/__init__.py';
import BYTECODE from '../hook/bytecode.py';
import COLLECTORS from '../hook/collectors.py';
import COPYING from '../hook/copying.py';
import COVERAGE_PATHS from '../hook/coverage_paths.py';
import EDITABLE from '../hook/editable.py';
import IMPORTING from '../hook/importing.py';
import INSTALLERS from '../hook/installers.py';
import LCOV from '../hook/lcov.py';
import LIBRARIES from '../hook/libraries.py';
import LOCK from '../hook/lock.py';
import MAIN_DIRECTORY from '../hook/main_directory.py';
import MEASURING from '../hook/measuring.py';
import SYMLINK_TREES from '../hook/symlink_trees.py';
import NAMESPACES from '../hook/namespaces.py';
import PACKS from '../hook/packs.py';
import PATHS from '../hook/paths.py';
import PLACES from '../hook/places.py';
import PLAIN from '../hook/plain.py';
import PYTHONPATH from '../hook/pythonpath.py';
import SETTINGS from '../hook/settings.py';
import START from '../hook/start.py';
import EXPANDING from '../hook/expanding.py';
import WORKSPACE_VIEW from '../hook/workspace_view.py';
import WRITTEN_FILES from '../hook/written_files.py';
import { toPython } from './python-literal.js';

/** The modules that `__init__.py` holds as text. */
export const HOOK_MODULES = {
  bytecode: BYTECODE,
  collectors: COLLECTORS,
  copying: COPYING,
  coverage_paths: COVERAGE_PATHS,
  editable: EDITABLE,
  importing: IMPORTING,
  installers: INSTALLERS,
  lcov: LCOV,
  libraries: LIBRARIES,
  lock: LOCK,
  main_directory: MAIN_DIRECTORY,
  measuring: MEASURING,
  symlink_trees: SYMLINK_TREES,
  namespaces: NAMESPACES,
  packs: PACKS,
  paths: PATHS,
  places: PLACES,
  plain: PLAIN,
  pythonpath: PYTHONPATH,
  settings: SETTINGS,
  start: START,
  expanding: EXPANDING,
  workspace_view: WORKSPACE_VIEW,
  written_files: WRITTEN_FILES,
};

/** The start of the hook's `__init__.py`. A venv's own values follow it. */
export const HOOK_SOURCE = `${LOADER}config["sources"] = ${toPython(HOOK_MODULES)}\n`;
