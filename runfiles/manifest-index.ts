import { parseManifestLine, type ManifestEntry } from './manifest-line.js';
import { readLines } from './text.js';

/** Stands for the target `directory/NAME` of a file called NAME. Neighbours share one object. */
interface SameName {
  directory: string;
}

type Child = ManifestDirectory | SameName | string;

/** A manifest as a tree, so that a lookup costs one step per path segment. */
export class ManifestDirectory {
  readonly children = new Map<string, Child>();

  /** `target` is set if the directory is an entry itself and also has entries beneath it. */
  constructor(public target?: string) {}

  directory(name: string): ManifestDirectory | undefined {
    const child = this.children.get(name);
    return child instanceof ManifestDirectory ? child : undefined;
  }

  targetOf(name: string): string | undefined {
    const child = this.children.get(name);
    if (child instanceof ManifestDirectory) return child.target;
    return typeof child === 'object' ? child.directory + name : child;
  }

  *entries(prefix = ''): Generator<ManifestEntry> {
    for (const name of this.children.keys()) {
      const target = this.targetOf(name);
      if (target !== undefined) yield { runfilesPath: prefix + name, target };
      const directory = this.directory(name);
      if (directory) yield* directory.entries(`${prefix}${name}/`);
    }
  }
}

export function indexManifest(file: string): ManifestDirectory {
  const root = new ManifestDirectory();
  // Manifests are sorted, so most lines share their directories with the line before.
  let last = { prefix: '', directory: root };
  let shared: SameName = { directory: '' };
  readLines(file, 'bad-manifest', (line) => {
    const entry = parseManifestLine(line);
    if (typeof entry === 'string') return entry;
    const { runfilesPath, target } = entry;
    const prefix = runfilesPath.slice(0, runfilesPath.lastIndexOf('/') + 1);
    if (prefix !== last.prefix) last = { prefix, directory: makeDirectories(root, prefix) };
    const name = detach(runfilesPath.slice(prefix.length));
    const existing = last.directory.directory(name);
    if (existing) {
      existing.target = detach(target);
    } else if (target.endsWith(name)) {
      const directory = target.slice(0, -name.length);
      if (directory !== shared.directory) shared = { directory: detach(directory) };
      last.directory.children.set(name, shared);
    } else {
      last.directory.children.set(name, detach(target));
    }
    return undefined;
  });
  return root;
}

function makeDirectories(root: ManifestDirectory, prefix: string): ManifestDirectory {
  let directory = root;
  for (const name of prefix.split('/').slice(0, -1)) {
    const child = directory.directory(name) ?? new ManifestDirectory(directory.targetOf(name));
    directory.children.set(detach(name), child);
    directory = child;
  }
  return directory;
}

// V8 keeps the whole text alive for as long as a slice of it lives; concatenation makes a copy.
function detach(slice: string): string {
  return ` ${slice}`.slice(1);
}
