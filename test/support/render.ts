// An IQ generator for tests, written from the standard and sharing no code with the product. Times are in µs.

const LINES = 'C1 A1 C2 A2 C4 A4 X B1 D1 B2 D2 B4 D4'.split(' ');
/** The envelope is sampled this many times a sample, or every 25 ns if that is finer. */
const OVERSAMPLING = 8;
/** A filter's response is tabled over ±REACH samples, at STEPS points a sample. */
const REACH = 12;
const STEPS = 256;

/** A seeded source of numbers from `low` up to `high` (xorshift32). */
export function uniform(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (low = 0, high = 1) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return low + ((high - low) * (Math.imul(state, 0x2545f491) >>> 0)) / 2 ** 32;
  };
}

/** Scaled to a gain of 1 and moved to have no delay at the centre frequency. */
function tabled(response) {
  const times = Array.from({ length: 2 * REACH * STEPS + 1 }, (_, i) => i / STEPS - REACH);
  const area = times.reduce((sum, x) => sum + response(x), 0);
  const delay = times.reduce((sum, x) => sum + x * response(x), 0) / area;
  return Float64Array.from(times, (x) => (response(x + delay) * STEPS) / area);
}

function sharp(share) {
  const lobe = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  return tabled((x) => (Math.abs(x) < REACH ? lobe(share * x) * lobe(x / REACH) : 0));
}

/** A third-order Butterworth filter: it rings after a pulse and not before. */
function analogue(share) {
  const turn = Math.sqrt(3) / 2;
  return tabled((x) => {
    const t = Math.max(0, Math.PI * share * x);
    return Math.exp(-t) - Math.exp(-t / 2) * (Math.cos(turn * t) - Math.sin(turn * t) / Math.sqrt(3));
  });
}

/** Receivers' filters. A share is the bandwidth over the sample rate. */
export const FILTERS = {
  sharp: sharp(0.95),
  narrow: sharp(0.75),
  asymmetric: analogue(0.8),
  aliasing: analogue(1.6),
};

/** When each pulse of a reply starts, from F1. `code` has the octal digits ABCD. */
export function pulseTimesUs(code, spi = false, x = false) {
  const sent = (line) => (line === 'X' ? x : (code >> (9 - 3 * 'ABCD'.indexOf(line[0]))) & Number(line[1]));
  const between = LINES.flatMap((line, i) => (sent(line) ? [1.45 * (i + 1)] : []));
  return [0, ...between, 20.3, ...(spi ? [24.65] : [])];
}

export class Air {
  /** Each reply that was added, with all its settings. */
  truth = [];

  /** `noiseRms` is of the complex noise, full scale being 1. `offsetMhz` is 1090 MHz less the receiver's centre. */
  constructor({ msps, us, seed = 1, noiseRms = 0.01, filter = FILTERS.sharp, offsetMhz = 0, channels = 1 }) {
    Object.assign(this, { msps, us, noiseRms, filter, offsetMhz, channels, random: uniform(seed) });
    this.samples = Math.round(msps * us);
    this.iq = new Float32Array(2 * channels * this.samples);
    for (let i = 0; i < this.iq.length; ) {
      const [a, b] = [this.random(-1, 1), this.random(-1, 1)];
      const radius = a * a + b * b;
      if (radius >= 1) continue;
      const scale = noiseRms * Math.sqrt(-Math.log(radius) / radius);
      this.iq[i++] = a * scale;
      this.iq[i++] = b * scale;
    }
  }

  /** The amplitude at which a 0.45 µs pulse has this E/N0. */
  amplitudeAt(snrDb) {
    return (this.noiseRms * 10 ** (snrDb / 20)) / Math.sqrt(0.45 * this.msps);
  }

  /** Adds `envelope(t)` on a carrier, through the filter. `gains` has a complex gain [re, im] for each channel. */
  add(fromUs, toUs, envelope, { amplitude, carrierMhz = 0, phase = 0, gains = [[1, 0]] }) {
    const stepUs = Math.min(0.025, 1 / (OVERSAMPLING * this.msps));
    for (let t = fromUs + stepUs / 2; t < toUs; t += stepUs) {
      const size = amplitude * envelope(t) * stepUs * this.msps;
      const angle = phase + 2 * Math.PI * (carrierMhz + this.offsetMhz) * t;
      const [re, im] = [size * Math.cos(angle), size * Math.sin(angle)];
      gains.forEach(([a, b], channel) => {
        this.#spread(t * this.msps, channel, re * a - im * b, re * b + im * a);
      });
    }
  }

  #spread(at, channel, re, im) {
    const { iq, filter, channels } = this;
    const last = Math.min(this.samples - 1, Math.floor(at + REACH));
    for (let n = Math.max(0, Math.ceil(at - REACH)); n <= last; n++) {
      const weight = filter[Math.round((n - at + REACH) * STEPS)];
      iq[2 * (n * channels + channel)] += weight * re;
      iq[2 * (n * channels + channel) + 1] += weight * im;
    }
  }

  /** Its edges are half cosines, at half amplitude at `tUs` and `widthUs` later. */
  pulse(tUs, widthUs, signal, riseUs = 0.12, decayUs = 0.2) {
    const edge = (x) => (Math.abs(x) < 0.5 ? 0.5 + 0.5 * Math.sin(Math.PI * x) : Number(x > 0));
    const envelope = (t) => edge((t - tUs) / riseUs) * edge((tUs + widthUs - t) / decayUs);
    this.add(tUs - riseUs / 2, tUs + widthUs + decayUs / 2, envelope, signal);
  }

  /**
   * What is not given is drawn from what transponders do. `errorUs(k)` moves pulse k, and `echo` is
   * `{ delayUs, db }`.
   */
  reply(given) {
    const { random } = this;
    const spreadMhz = this.msps >= 8 ? 3 : 0.3;
    const reply = {
      code: Math.floor(random(0, 4096)),
      snrDb: 30,
      spi: false,
      x: false,
      widthUs: random(0.4, 0.5),
      carrierMhz: random(-spreadMhz, spreadMhz),
      coherent: random() < 0.5,
      errorUs: () => random(-0.04, 0.04),
      ...given,
    };
    const firstPhase = random(0, 2 * Math.PI);
    pulseTimesUs(reply.code, reply.spi, reply.x).forEach((afterUs, k) => {
      const tUs = reply.tUs + afterUs + (k === 0 ? 0 : reply.errorUs(k));
      const amplitude = this.amplitudeAt(reply.snrDb + random(-0.5, 0.5));
      const signal = { ...reply, amplitude, phase: reply.coherent ? firstPhase : random(0, 2 * Math.PI) };
      this.pulse(tUs, reply.widthUs, signal);
      if (!reply.echo) return;
      const reflected = {
        ...signal,
        amplitude: amplitude * 10 ** (reply.echo.db / 20),
        phase: signal.phase + firstPhase,
      };
      this.pulse(tUs + reply.echo.delayUs, reply.widthUs, reflected);
    });
    this.truth.push(reply);
    return reply;
  }

  /** A frame of random bits, the first of which tells its length. */
  modeS({ tUs, bits = 112, snrDb = 30, carrierMhz = this.random(-0.5, 0.5), preamble = true, gains = undefined }) {
    const signal = { amplitude: this.amplitudeAt(snrDb), carrierMhz, phase: this.random(0, 2 * Math.PI), gains };
    const ones = Array.from({ length: bits }, (_, i) => (i === 0 ? bits === 112 : this.random() < 0.5));
    const starts = [...(preamble ? [0, 1, 3.5, 4.5] : []), ...ones.map((one, i) => 8 + i + (one ? 0 : 0.5))];
    for (const afterUs of starts) this.pulse(tUs + afterUs, 0.5, signal, 0.12, 0.12);
  }

  /** Two Gaussian pulses, 3.5 µs wide. */
  dme({ tUs, spacingUs = 12, snrDb = 30, carrierMhz = 0 }) {
    for (const centreUs of [tUs, tUs + spacingUs]) {
      const envelope = (t) => 0.5 ** (((t - centreUs) / 1.75) ** 2);
      this.add(centreUs - 6, centreUs + 6, envelope, { amplitude: this.amplitudeAt(snrDb), carrierMhz });
    }
  }

  /** Replaces each sample by `change(i, q, tUs)`, which returns [i, q]. */
  distort(change) {
    for (let at = 0; at < this.iq.length; at += 2) {
      const tUs = Math.floor(at / 2 / this.channels) / this.msps;
      [this.iq[at], this.iq[at + 1]] = change(this.iq[at], this.iq[at + 1], tUs);
    }
    return this;
  }

  /** Integers clip at full scale. */
  bytes(format = 'cf32_le') {
    if (format === 'cf32_le') return new Uint8Array(this.iq.buffer);
    const [Stored, half, zero] = {
      cu8: [Uint8Array, 128, 127.5],
      ci8: [Int8Array, 128, 0],
      ci16_le: [Int16Array, 32768, 0],
    }[format];
    const lowest = zero ? 0 : -half;
    const stored = new Stored(this.iq.length);
    for (let i = 0; i < stored.length; i++) {
      stored[i] = Math.min(lowest + 2 * half - 1, Math.max(lowest, Math.round(this.iq[i] * (zero || half) + zero)));
    }
    return new Uint8Array(stored.buffer);
  }
}
