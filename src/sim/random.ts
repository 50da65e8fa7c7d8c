/** Mixes two 32-bit words into one. */
export function hash(a: number, b: number): number {
  let x = Math.imul(a ^ (a >>> 16), 0x9e3779b1) + b;
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

/** A seeded stream. Each actor has its own, by name, so that none depends on when the others draw. */
export class Random {
  private key: number;
  private count: number = 0;

  constructor(seed: number, name: string = '') {
    this.key = [...name].reduce((key, letter) => hash(key, letter.charCodeAt(0)), hash(seed, 1));
  }

  /** A 32-bit word. */
  word(): number {
    this.count = (this.count + 1) | 0;
    if (this.count === 0) this.key = hash(this.key, 1);
    return hash(hash(this.count, this.key), ~this.key);
  }

  /** Evenly from `min` to `max`, never at either. */
  between(min: number, max: number): number {
    return min + ((max - min) * (this.word() + 0.5)) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.word() % items.length];
  }

  phaseRad(): number {
    return this.between(0, 2 * Math.PI);
  }

  gaussian(): number {
    return Math.sqrt(-2 * Math.log(this.between(0, 1))) * Math.cos(this.phaseRad());
  }

  /** The wait for the next of `perS` random events a second; infinite if there are none. */
  waitS(perS: number): number {
    return -Math.log(this.between(0, 1)) / perS;
  }
}
