// All the shell that TypeScript writes: it assigns values and calls functions. The rest is in .sh
// files.

/** Makes any text one word of the shell, with nothing in it expanded. */
export function quote(text: string): string {
  return /^[\w@+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function quoteAll(words: string[]): string {
  return words.map(quote).join(' ');
}

/** Sets the variable `_pl_NAME` for each name. */
export function assign(values: Record<string, string>): string {
  return Object.entries(values)
    .map(([name, text]) => `_pl_${name}=${quote(text)}\n`)
    .join('');
}

export function call(command: string, ...values: string[]): string {
  return `${command} ${quoteAll(values)}\n`;
}

/** Calls it with these words, and then with the program's own arguments. */
export function callWithArguments(command: string, words: string[]): string {
  return `${command} ${words.join(' ')} "$@"\n`;
}
