/** A path as the dynamic loader will see it, apart from where the venv and the runfiles end up. */
export interface Place {
  base: 'venv' | 'runfiles';
  path: string;
}

/** Holds symlinks to libraries whose own directories cannot go on the search path. */
export const GATHERED_DIRECTORY = '.pylaunch/libraries';
export const GATHERED: Place = { base: 'venv', path: GATHERED_DIRECTORY };

export function idOf({ base, path }: Place): string {
  return `${base}:${path}`;
}
