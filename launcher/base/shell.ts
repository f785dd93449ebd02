// All the shell that TypeScript writes: it assigns values and calls functions. The rest is in .sh files.

/** Makes any text one word of the shell, with nothing in it expanded. */
export function quote(text: string): string {
  return /^[\w@+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function quoteAll(words: string[]): string {
  return words.map(quote).join(' ');
}

/** Sets the variable `_pl_NAME` for each name. */
export function assign(values: Record<string, string>): string {
  return assignWords(
    Object.fromEntries(Object.entries(values).map(([name, text]) => [name, quote(text)])),
  );
}

/** The same for values that are words already, as `wordBeneath` gives them. */
export function assignWords(words: Record<string, string>): string {
  return Object.entries(words)
    .map(([name, word]) => `_pl_${name}=${word}\n`)
    .join('');
}

/** The word for a path in the folder `$_pl_FOLDER`. */
export function wordBeneath(folder: string, path: string): string {
  return `"$_pl_${folder}"${path && quote(`/${path}`)}`;
}

export function call(command: string, ...values: string[]): string {
  return `${command} ${quoteAll(values)}\n`;
}

/** Calls it with these words, and then with the program's own arguments. */
export function callWithArguments(command: string, words: string[]): string {
  return `${command} ${words.join(' ')} "$@"\n`;
}
