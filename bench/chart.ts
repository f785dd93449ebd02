export interface ChartGroup {
  title: string;
  bars: { label: string; ratio: number }[];
}

const [WIDTH, LEFT, RIGHT, ROW] = [720, 150, 60, 20];
const COLOURS: Record<string, string> = { 'plain venv': '#8c959f', "Bazel's stub": '#d1742f' };

/** A bar chart as SVG. All groups share one scale. */
export function renderChart(groups: ChartGroup[]): string {
  const unit =
    (WIDTH - LEFT - RIGHT) /
    Math.max(...groups.flatMap(({ bars }) => bars.map(({ ratio }) => ratio)));
  const text = (x: number, y: number, content: string, attributes = ''): string =>
    `<text x="${x.toFixed(0)}" y="${y + 14}" ${attributes}>${content}</text>`;
  const shapes = [
    text(10, 6, 'Launch time as a multiple of a plain venv (shorter is better)', 'font-size="15"'),
  ];
  let y = ROW;
  for (const { title, bars } of groups) {
    shapes.push(text(10, (y += ROW * 1.2), title, 'font-weight="bold"'));
    for (const { label, ratio } of bars) {
      const fill = COLOURS[label] ?? '#2f6fb5';
      shapes.push(
        text(LEFT - 8, (y += ROW), label, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y + 2}" width="${(ratio * unit).toFixed(0)}" height="${ROW - 4}" fill="${fill}"/>`,
        text(LEFT + ratio * unit + 6, y, `${ratio.toFixed(2)}x`),
      );
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 2 * ROW}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
${shapes.join('\n')}
</svg>
`;
}
