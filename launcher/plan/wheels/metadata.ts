import type { TreeView } from '../../read/tree/view.js';

export interface Distribution {
  /** Normalised. */
  name: string;
  version: string;
  /** The `.dist-info` directory. */
  runfilesPath: string;
  repository: string;
}

/** The values of one header in a distribution's METADATA. */
export function readHeader(
  tree: TreeView,
  { runfilesPath }: Distribution,
  header: string,
): string[] {
  const text =
    tree.readText(`${runfilesPath}/METADATA`) ?? tree.readText(`${runfilesPath}/PKG-INFO`) ?? '';
  const [headers = ''] = text.split(/\r?\n\r?\n/, 1);
  return headers
    .split(/\r?\n(?![ \t])/)
    .filter((line) => line.toLowerCase().startsWith(`${header.toLowerCase()}:`))
    .map((line) =>
      line
        .slice(header.length + 1)
        .replace(/\r?\n/g, '')
        .trim(),
    );
}

/** A directory name cannot hold every character of a version, so METADATA has the last word. */
export function exactVersion(tree: TreeView, distribution: Distribution): string {
  return readHeader(tree, distribution, 'Version')[0] || distribution.version;
}

const RECORDED_PATH = /^(?:"((?:[^"]|"")*)"|([^,]*))/;

/** The paths in RECORD, relative to site-packages. */
export function readRecord(tree: TreeView, { runfilesPath }: Distribution): string[] {
  return parseRecord(tree.readText(`${runfilesPath}/RECORD`) ?? '');
}

export function parseRecord(text: string): string[] {
  return text.split(/\r?\n/).flatMap((line) => {
    const [, quoted, bare] = RECORDED_PATH.exec(line) ?? [];
    return quoted?.replaceAll('""', '"') || bare || [];
  });
}
