// Cuts a stream's spans into jobs of whole tiles. No job reaches across a gap.
import type { RingSpan } from '../core/ring.js';
import type { TileLayout } from '../dsp/tiles.js';
import type { Job, Run } from './jobs.js';

export class Tiler {
  private run: Run | null = null;
  private nextTile: number = 0;

  constructor(
    private readonly layout: TileLayout,
    private readonly tilesPerJob: number,
  ) {}

  /** The jobs whose windows are whole with this span. Call `close` first if a gap comes before it. */
  push({ firstSample, position, samples }: RingSpan): Job[] {
    const { tileSamples, afterSamples } = this.layout;
    if (!this.run) this.nextTile = Math.floor(firstSample / tileSamples);
    this.run = { firstSample, position, ...this.run, endSample: firstSample + samples };
    return this.jobsBefore(this.run, Math.floor((this.run.endSample - afterSamples) / tileSamples));
  }

  /** Ends the run, and gives its last tiles with their windows cut short. */
  close(): Job[] {
    const { run } = this;
    this.run = null;
    return run ? this.jobsBefore(run, Math.ceil(run.endSample / this.layout.tileSamples)) : [];
  }

  /** The ring position from which samples are still needed once this job, and all before it, are done. */
  neededAfter({ run, endTile }: Job): number {
    const { tileSamples, beforeSamples } = this.layout;
    const sample = Math.min(run.endSample, endTile * tileSamples - beforeSamples);
    return run.position + Math.max(0, sample - run.firstSample);
  }

  private jobsBefore(run: Run, endTile: number): Job[] {
    const jobs: Job[] = [];
    while (this.nextTile < endTile) {
      const firstTile = this.nextTile;
      this.nextTile = Math.min(endTile, firstTile + this.tilesPerJob);
      jobs.push({ run, firstTile, endTile: this.nextTile });
    }
    return jobs;
  }
}
