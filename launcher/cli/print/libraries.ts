import { appendTo } from '../../base/groups.js';
import { count } from '../../base/words.js';
import type { LibraryNode } from '../../inspect/explanation.js';
import { style } from './output.js';

const { dim, red } = style;

export function formatLibraryTrees(
  extensions: LibraryNode[],
  shorten: (text: string) => string,
): string[] {
  const formatNeeds = (needs: LibraryNode[]): string[] =>
    needs.flatMap(({ name, via, path, needs: deeper }, index) => {
      const [branch, trunk] = index < needs.length - 1 ? ['├─ ', '│  '] : ['└─ ', '   '];
      const found = `${path ? `${shorten(path)} ` : ''}${dim(`(${via})`)}`;
      return [
        `${dim(branch)}${name}  ${via === 'missing' ? red('not found') : found}`,
        ...formatNeeds(deeper).map((line) => dim(trunk) + line),
      ];
    });
  return extensions.flatMap(({ name, needs }) => [name, ...formatNeeds(needs)]);
}

/** One line for each library, however many extension modules lack it. */
export function formatMissingLibraries(extensions: LibraryNode[]): string[] {
  const needers = new Map<string, string[]>();
  for (const extension of extensions) {
    for (const { name, via } of beneath(extension))
      if (via === 'missing') appendTo(needers, name, extension.name);
  }
  return [...needers].map(([name, [first, ...others]]) => {
    const more = others.length ? ` and ${others.length} more` : '';
    return `${red(name)} is not found, for ${first}${more}`;
  });
}

export function summarizeLibraries(extensions: LibraryNode[]): string {
  const ways = new Map<string, Set<string>>();
  for (const { name, via } of extensions.flatMap(beneath))
    ways.set(via, (ways.get(via) ?? new Set<string>()).add(name));
  const counts = [...ways].map(([via, names]) => `${names.size} ${via}`).join(', ');
  return `${count(extensions.length, 'extension module')}${counts && `; their libraries: ${counts}`}`;
}

function beneath({ needs }: LibraryNode): LibraryNode[] {
  return needs.flatMap((node) => [node, ...beneath(node)]);
}
