// A line chart of percentages, as SVG.

export interface Line {
  readonly name: string;
  readonly percents: readonly number[];
}

const [WIDTH, HEIGHT] = [720, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [60, 700, 20, 350];
/** Told apart with any colour vision. */
const COLOURS = ['#0072b2', '#009e73', '#d55e00'];

function label(x: number, y: number, text: string | number, more: string = ''): string {
  return `<text x="${x}" y="${y}" ${more}>${text}</text>`;
}

/** Each line has one value for each of `xs`, which rise evenly. */
export function chart(xName: string, yName: string, xs: readonly number[], lines: readonly Line[]): string {
  const xAt = (index: number): number => Math.round(LEFT + ((RIGHT - LEFT) * index) / (xs.length - 1));
  const yAt = (percent: number): number => Math.round(BOTTOM - ((BOTTOM - TOP) * percent) / 100);
  const grid = [0, 20, 40, 60, 80, 100].flatMap((percent) => [
    `<path d="M${LEFT} ${yAt(percent)}H${RIGHT}" stroke="#ddd"/>`,
    label(LEFT - 8, yAt(percent) + 4, percent, 'text-anchor="end"'),
  ]);
  const curves = lines.flatMap(({ name, percents }, i) => [
    `<polyline points="${percents.map((percent, at) => `${xAt(at)},${yAt(percent)}`).join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2.5"/>`,
    label(RIGHT - 8, TOP + 88 + 18 * i, name, `text-anchor="end" fill="${COLOURS[i]}" font-weight="bold"`),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>${yName} against ${xName}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...grid,
    ...xs.map((x, at) => label(xAt(at), BOTTOM + 18, x, 'text-anchor="middle"')),
    label((LEFT + RIGHT) / 2, HEIGHT - 10, xName, 'text-anchor="middle"'),
    label(-(TOP + BOTTOM) / 2, 18, yName, 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves,
    '</svg>\n',
  ].join('\n');
}
