import colors from 'picocolors';
import { count, nameSome } from '../../base/words.js';

const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
// The library's own test also colours the logs of CI, which scripts read.
export const style = colors.createColors(
  !NO_COLOR && (Boolean(FORCE_COLOR) || (process.stdout.isTTY === true && TERM !== 'dumb')),
);

export const JSON_OPTION = { type: 'boolean', describe: 'Print JSON' } as const;
export const OUTPUT_OPTION = {
  alias: 'o',
  type: 'string',
  demandOption: true,
  requiresArg: true,
} as const;
export const BINARY_ARGUMENT = {
  type: 'string',
  demandOption: true,
  describe: 'A built binary, a zip app, or the label of either',
} as const;
export const LAUNCHER_ARGUMENT = {
  ...BINARY_ARGUMENT,
  describe: 'A built binary, or its label',
} as const;

export function report(json: boolean | undefined, data: unknown, lines: () => string[]): void {
  const text = json ? JSON.stringify(data, null, 2) : lines().join('\n');
  process.stdout.write(`${text}\n`);
}

/** Pads each column but the last, and then lets `paint` colour the row. */
export function table(rows: string[][], paint = (cells: string[]): string[] => cells): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  return rows.map((row) =>
    paint(
      row.map((cell, index) => (index < row.length - 1 ? cell.padEnd(widths[index] ?? 0) : cell)),
    )
      .join('  ')
      .trimEnd(),
  );
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 3);
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function describeStrayFiles(files: string[]): string[] {
  const stray = `${count(files.length, 'file')} that the build did not put into the runfiles`;
  return files.length ? [`Left out ${stray}: ${nameSome(files)}`] : [];
}
