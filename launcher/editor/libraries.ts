import { isWithin, parentKey } from '../base/keys.js';
import { inLoadOrder } from '../plan/libraries/loaded.js';
import type { LibraryPlan } from '../plan/libraries/plan.js';
import type { Plan } from '../plan/plan.js';
import { idOf, type Place } from '../plan/venv/place.js';

/**
 * An rpath can leave a linked folder for the runfiles, as those of Bazel's own C++ rules do. From
 * real folders it no longer gets there, so what it found goes on the search path.
 */
export function withRpathFolders({ libraries, wheels }: Plan): LibraryPlan {
  const reached = libraries.extensions.flatMap((extension) => {
    const wheel = wheels.find(({ key }) => isWithin(extension.name, key));
    if (!wheel || extension.library?.place.base !== 'venv') return [];
    return inLoadOrder([extension]).flatMap(({ via, library }): Place | [] => {
      const isByRpath =
        (via === 'rpath' || via === 'runpath') && library?.place.base === 'runfiles';
      // The wheel's own folders lie side by side in the venv too.
      if (!isByRpath || isWithin(library.key, wheel.key)) return [];
      return { base: 'runfiles', path: parentKey(library.key) };
    });
  });
  const folders = new Map([...libraries.searchPath, ...reached].map((each) => [idOf(each), each]));
  return { ...libraries, searchPath: [...folders.values()] };
}
