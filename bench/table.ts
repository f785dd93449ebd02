/** Prints Markdown, as docs/performance.md has it. */
export function printTable(title: string, [header = [], ...rows]: (string | number)[][]): void {
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}

export function formatTime(ms: number): string {
  return ms < 2000 ? `${ms.toFixed(ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function formatRatio(ms: number, floor: number): string {
  return `${formatTime(ms)} (${(ms / floor).toFixed(2)}x)`;
}
