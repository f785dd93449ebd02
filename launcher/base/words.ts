const MAX_NAMED = 3;

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number} ${number === 1 ? noun : plural}`;
}

export function nameSome(files: string[]): string {
  return files.slice(0, MAX_NAMED).join(', ') + (files.length > MAX_NAMED ? ', ...' : '');
}
