import type { Installation } from './layout.js';

export interface Interpreter extends Installation {
  requested: string;
  /** The file that `requested` led to. */
  found: string;
  /** Set if `found` only starts another program. `env` is all that it passes on, secrets too. */
  wrapper?: { executable: string; flags: string[]; env: Record<string, string> };
  /** The interpreter's own packages, if it belongs to a venv itself. */
  outerSitePackages?: string;
  hasSystemPackages: boolean;
}
