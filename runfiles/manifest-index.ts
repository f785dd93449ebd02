import { parseManifestLine, type ManifestEntry } from './manifest-line.js';
import { readLines } from './text.js';

/** Stands for the target `folder/NAME` of a file called NAME. Neighbours share one object. */
interface SameName {
  folder: string;
}

type Child = ManifestFolder | SameName | string;

/** A manifest as a tree, so that a lookup costs one step per path segment. */
export class ManifestFolder {
  readonly children = new Map<string, Child>();

  /** `target` is set if the folder is an entry itself and also has entries beneath it. */
  constructor(public target?: string) {}

  folder(name: string): ManifestFolder | undefined {
    const child = this.children.get(name);
    return child instanceof ManifestFolder ? child : undefined;
  }

  targetOf(name: string): string | undefined {
    const child = this.children.get(name);
    if (child instanceof ManifestFolder) return child.target;
    return typeof child === 'object' ? child.folder + name : child;
  }

  *entries(prefix = ''): Generator<ManifestEntry> {
    for (const name of this.children.keys()) {
      const target = this.targetOf(name);
      if (target !== undefined) yield { key: prefix + name, target };
      const folder = this.folder(name);
      if (folder) yield* folder.entries(`${prefix}${name}/`);
    }
  }
}

export function indexManifest(file: string): ManifestFolder {
  const root = new ManifestFolder();
  // Manifests are sorted, so most lines share their folders with the line before.
  let last = { prefix: '', folder: root };
  let shared: SameName = { folder: '' };
  readLines(file, 'bad-manifest', (line) => {
    const entry = parseManifestLine(line);
    if (typeof entry === 'string') return entry;
    const { key, target } = entry;
    const prefix = key.slice(0, key.lastIndexOf('/') + 1);
    if (prefix !== last.prefix) last = { prefix, folder: makeFolders(root, prefix) };
    const name = detach(key.slice(prefix.length));
    const existing = last.folder.folder(name);
    if (existing) {
      existing.target = detach(target);
    } else if (target.endsWith(name)) {
      const folder = target.slice(0, -name.length);
      if (folder !== shared.folder) shared = { folder: detach(folder) };
      last.folder.children.set(name, shared);
    } else {
      last.folder.children.set(name, detach(target));
    }
    return undefined;
  });
  return root;
}

function makeFolders(root: ManifestFolder, prefix: string): ManifestFolder {
  let folder = root;
  for (const name of prefix.split('/').slice(0, -1)) {
    const child = folder.folder(name) ?? new ManifestFolder(folder.targetOf(name));
    folder.children.set(detach(name), child);
    folder = child;
  }
  return folder;
}

// V8 keeps the whole text alive for as long as a slice of it lives; concatenation makes a copy.
function detach(slice: string): string {
  return ` ${slice}`.slice(1);
}
