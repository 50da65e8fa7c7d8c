// A uPlot chart in the console's style, which fills its parent.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { monoFont, theme } from './theme.js';

export interface ChartAxis {
  readonly range: readonly [min: number, max: number];
  readonly format: (value: number) => string;
  /** The steps that ticks may have, if not 1, 2, 5, 10 and so on. */
  readonly steps?: number[];
}

interface ChartProps {
  /** For a screen reader. */
  label: string;
  x: ChartAxis;
  y: ChartAxis;
  /** The x values, then one array for each line. */
  data?: uPlot.AlignedData;
  /** The names of the lines' colours. They are fixed when the chart first appears. */
  lines?: readonly string[];
  /** Draws under the lines, in CSS pixels from the plotting area's top left corner. */
  paint?: (area: PlotArea) => void;
}

export interface PlotArea {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  x(value: number): number;
  y(value: number): number;
}

/** uPlot's own include 2.5, which whole-number labels would misstate. */
const ROUND_STEPS = [0.001, 0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5].flatMap((decade) => [decade, 2 * decade, 5 * decade]);

function paintArea(chart: uPlot, paint: ChartProps['paint']): void {
  const { ctx: context, bbox } = chart;
  const ratio = uPlot.pxRatio;
  context.save();
  context.setTransform(ratio, 0, 0, ratio, bbox.left, bbox.top);
  context.beginPath();
  context.rect(0, 0, bbox.width / ratio, bbox.height / ratio);
  context.clip();
  paint?.({
    context,
    width: bbox.width / ratio,
    height: bbox.height / ratio,
    x: (value) => chart.valToPos(value, 'x'),
    y: (value) => chart.valToPos(value, 'y'),
  });
  context.restore();
}

function options(props: () => ChartProps): uPlot.Options {
  const axis = (name: 'x' | 'y', size: number, space: number): uPlot.Axis => ({
    size,
    space,
    stroke: theme('muted'),
    font: monoFont(11),
    grid: { stroke: theme('grid'), width: 1 },
    ticks: { show: false },
    gap: 8,
    values: (_, ticks) => ticks.map(props()[name].format),
    incrs: props()[name].steps ?? ROUND_STEPS,
  });
  const line = (colour: string): uPlot.Series => ({ stroke: theme(colour), width: 1.5, points: { show: false } });
  return {
    width: 0,
    height: 0,
    padding: [12, 28, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: () => [...props().x.range] }, y: { range: () => [...props().y.range] } },
    axes: [axis('x', 30, 80), axis('y', 60, 28)],
    series: [{}, ...(props().lines ?? ['track']).map(line)],
    hooks: { drawAxes: [(chart) => paintArea(chart, props().paint)] },
  };
}

export function Chart(props: ChartProps): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot | null>(null);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    const made = new uPlot(
      options(() => latest.current),
      [],
      element,
    );
    const observer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    chart.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, []);
  // uPlot draws axes only for some data, so a chart that is all paint gets two points with no value.
  useLayoutEffect(() => chart.current?.setData(props.data ?? [[...props.x.range], [null, null]]));

  return <div class="chart" ref={holder} role="img" aria-label={props.label} />;
}
