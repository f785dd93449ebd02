export const code = (text) => `\`${text}\``;

/** A table with one line for each row, whatever line breaks and bars the cells hold. */
export function table(head, rows) {
  const cell = (text) => text.trim().replace(/\s+/g, ' ').replaceAll('|', '\\|');
  const lines = [head, head.map(() => '---'), ...rows];
  return lines.map((cells) => `| ${cells.map(cell).join(' | ')} |\n`).join('');
}

/** The Starlark attribute for a key of the settings file. */
export const attributeFor = (key) => key.replace(/[A-Z]/g, (upper) => `_${upper.toLowerCase()}`);
