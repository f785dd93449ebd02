import { formatRatio } from './table.js';

export interface ChartGroup {
  title: string;
  /** The first is the one that the others are measured by. */
  bars: { label: string; ms: number }[];
}

const [WIDTH, LEFT, RIGHT, ROW] = [720, 170, 120, 20];
const COLOURS = ['#8c959f', '#c0c6cc', '#6f9fd3', '#2f6fb5'];

/** A bar chart as SVG. The first bars of all groups are equally long. */
export function renderChart(groups: ChartGroup[]): string {
  const ratios = groups.flatMap(({ bars }) => bars.map(({ ms }) => ms / (bars[0]?.ms ?? NaN)));
  const unit = (WIDTH - LEFT - RIGHT) / Math.max(...ratios);
  const text = (x: number, y: number, content: string, attributes = ''): string =>
    `<text x="${x.toFixed(0)}" y="${y + 14}" ${attributes}>${content}</text>`;
  const shapes = [text(10, 6, 'The time of bazel test (shorter is better)', 'font-size="15"')];
  let y = ROW;
  for (const { title, bars } of groups) {
    shapes.push(text(10, (y += ROW * 1.2), title, 'font-weight="bold"'));
    const floor = bars[0]?.ms ?? NaN;
    for (const [index, { label, ms }] of bars.entries()) {
      const [ratio, fill] = [ms / floor, COLOURS[index]];
      shapes.push(
        text(LEFT - 8, (y += ROW), label, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y + 2}" width="${(ratio * unit).toFixed(0)}" height="${ROW - 4}" fill="${fill}"/>`,
        text(LEFT + ratio * unit + 6, y, formatRatio(ms, floor)),
      );
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 2 * ROW}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
${shapes.join('\n')}
</svg>
`;
}
