const MAX_NAMED = 3;

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number} ${number === 1 ? noun : plural}`;
}

export function nameSome(files: string[]): string {
  return files.slice(0, MAX_NAMED).join(', ') + (files.length > MAX_NAMED ? ', ...' : '');
}

const MIN_FUZZY_LENGTH = 4;

/** Equal but for one character that is lost, added, changed or moved. */
export function isNearName(one: string, other: string): boolean {
  if (Math.min(one.length, other.length) < MIN_FUZZY_LENGTH) return one === other;
  const shortened = (name: string): string[] => [
    name,
    ...[...name].map((_, at) => name.slice(0, at) + name.slice(at + 1)),
  ];
  return (
    Math.abs(one.length - other.length) <= 1 &&
    shortened(one).some((variant) => shortened(other).includes(variant))
  );
}
