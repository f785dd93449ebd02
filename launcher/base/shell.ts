/** Makes any text one word of the shell, with nothing in it expanded. */
export function quote(text: string): string {
  return /^[\w@+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function quoteAll(words: string[]): string {
  return words.map(quote).join(' ');
}
