import { warn } from '../base/log.js';

const MAX_LISTED = 8;
const MAX_WARNINGS = 50;

/** "a, b and c", or the first few and how many more. */
export function listSome(items: string[]): string {
  const shown = items.slice(0, MAX_LISTED);
  const last = items.length > MAX_LISTED ? `${items.length - MAX_LISTED} more` : shown.pop();
  return shown.length ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

export function printWarnings(warnings: string[]): void {
  warnings.slice(0, MAX_WARNINGS).forEach(warn);
  if (warnings.length > MAX_WARNINGS) warn(`and ${warnings.length - MAX_WARNINGS} more`);
}
