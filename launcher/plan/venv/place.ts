/** A path as the dynamic loader will see it, apart from where the venv and the runfiles end up. */
export interface Place {
  base: 'venv' | 'runfiles';
  path: string;
}

/** Holds links to libraries whose own folders cannot go on the search path. */
export const GATHERED_FOLDER = '.pylaunch/libraries';
export const GATHERED: Place = { base: 'venv', path: GATHERED_FOLDER };

export function idOf({ base, path }: Place): string {
  return `${base}:${path}`;
}
