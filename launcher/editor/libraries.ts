import { directoriesBeyondWheel } from '../plan/libraries/loaded.js';
import type { LibraryPlan } from '../plan/libraries/plan.js';
import type { Plan } from '../plan/plan.js';
import { idOf } from '../plan/venv/place.js';

/** In a venv of real directories, the search path has to do the work of some rpaths. */
export function withRpathDirectories({ libraries, wheels }: Plan): LibraryPlan {
  const reached = libraries.extensions.flatMap((each) => directoriesBeyondWheel(each, wheels));
  const directories = new Map(
    [...libraries.searchPath, ...reached].map((each) => [idOf(each), each]),
  );
  return { ...libraries, searchPath: [...directories.values()] };
}
