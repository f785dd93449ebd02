const MAX_LISTED = 8;
const MAX_WARNINGS = 50;

/** "a, b and c", or the first few and how many more. */
export function listSome(items: string[]): string {
  const shown = items.slice(0, MAX_LISTED);
  const last = items.length > MAX_LISTED ? `${items.length - MAX_LISTED} more` : shown.pop();
  return shown.length ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

export function abridgeWarnings(warnings: string[]): string[] {
  const more = warnings.length - MAX_WARNINGS;
  return more > 0 ? [...warnings.slice(0, MAX_WARNINGS), `and ${more} more`] : warnings;
}
