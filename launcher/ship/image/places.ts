import { LaunchError } from '../../base/errors.js';
import type { Member } from '../member.js';

export const DEFAULT_ROOT = '/app';

/** A longer one would not leave room in the `#!` line of a script. */
const MAX_ROOT_LENGTH = 80;

/** Where things are in the image. No path names the binary, so that binaries can share layers. */
export class Places {
  readonly runfiles: string;

  constructor(readonly root: string) {
    if (!/^(\/\w[\w.+-]*)+$/.test(root) || root.length > MAX_ROOT_LENGTH) {
      const rule = `at most ${MAX_ROOT_LENGTH} letters, digits and the signs _ . + - /`;
      const hint = `name an absolute directory such as /opt/tool, in ${rule}`;
      throw new LaunchError('usage', `not a plain directory for the image: ${root}`, hint);
    }
    this.runfiles = `${root}/app.runfiles`;
  }

  venvOf({ index }: { index: number }): string {
    return `${this.root}/venv${index ? `-${index}` : ''}`;
  }
}

/** Names members as a tar does, which is with no slash in front. */
export function beneath(directory: string, members: Member[]): Member[] {
  return members.map((member) => ({ ...member, name: `${directory.slice(1)}/${member.name}` }));
}
