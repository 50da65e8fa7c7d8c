// What a listener would decode, made without samples: replies, and the interrogations of turning radars.

export function random(seed) {
  let state = (seed * 2654435761 + 1) % 2147483647;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return Object.assign(next, {
    between: (low, high) => low + (high - low) * next(),
    below: (count) => Math.floor(next() * count),
    normal: (sigma) => sigma * Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next()),
  });
}

export const byTime = (...lists) => lists.flat().sort((a, b) => a.tS - b.tS);

export const reply = (tS, code, more = {}) => ({
  kind: 'reply',
  tS,
  code,
  spi: false,
  x: false,
  levelDbfs: -20,
  snrDb: 25,
  garbled: false,
  doubtBits: 0,
  carrierOffsetHz: Number.NaN,
  monopulseRe: Number.NaN,
  monopulseIm: Number.NaN,
  controlDb: Number.NaN,
  ...more,
});

/** Random codes at random times and levels. */
export function* fruit(rnd, perS, seconds) {
  for (let tS = 0; tS < seconds; tS += Math.log(1 / rnd()) / perS) {
    yield reply(tS, rnd.below(4096), { levelDbfs: rnd.between(-28, -12), carrierOffsetHz: rnd.normal(3e5) });
  }
}

export const offDeg = (a, b) => ((((a - b + 180) % 360) + 360) % 360) - 180;

/** What a radar sends: P3's time, the mode and the boresight. `periodsUs` is a list, or a function of the count. */
export function sent({ periodsUs, interlace = 'AC', rotationS = 4, startDeg = 0, startS = 0.001 }, seconds) {
  const list = [];
  for (let tS = startS, count = 0; tS < seconds; count++) {
    list.push({ tS, mode: interlace[count % interlace.length], azimuthDeg: startDeg + (360 * tS) / rotationS });
    tS += (Array.isArray(periodsUs) ? periodsUs[count % periodsUs.length] : periodsUs(count)) / 1e6;
  }
  return list;
}

const NOISE_DBFS = -52;

/** What a listener on `bearingDeg` hears of them. Side lobes are heard only if they stand 12 dB over the noise. */
export function overheard(rnd, interrogations, options = {}) {
  const { bearingDeg = 30, delayS = 0, peakDbfs = -20, beamwidthDeg = 2.4, sideLobesDb = -40, p4 = null } = options;
  return interrogations.flatMap(({ tS, mode, azimuthDeg }) => {
    const off = offDeg(azimuthDeg, bearingDeg);
    const gainDb = Math.max(-12 * (off / beamwidthDeg) ** 2, sideLobesDb - 4 * Math.sin(off / 2) ** 2);
    const snrDb = peakDbfs + gainDb - NOISE_DBFS;
    if (snrDb < 12 || rnd() < 0.02) return [];
    const noise = 10 ** (-snrDb / 20);
    return {
      kind: 'overheard',
      tS: tS + delayS + rnd.normal(0.3e-6 * noise),
      mode,
      levelDbfs: peakDbfs + gainDb + rnd.normal(3 * noise),
      snrDb,
      p2Db: -18 - gainDb,
      p4,
    };
  });
}

/** Collision avoidance: each aircraft sends a rising run of Mode C interrogations, 2 ms apart, once a second. */
export function airborne(rnd, aircraft, seconds) {
  const list = [];
  for (let unit = 0; unit < aircraft; unit++) {
    const topDbfs = rnd.between(-28, -15);
    for (let startS = rnd(); startS < seconds; startS += rnd.between(0.95, 1.05)) {
      for (let step = 0; step < 12; step++) {
        const levelDbfs = topDbfs - 12 + step;
        const head = { kind: 'overheard', tS: startS + step * 2e-3, mode: 'C' };
        list.push({ ...head, levelDbfs, snrDb: levelDbfs - NOISE_DBFS, p2Db: null, p4: 'short' });
      }
    }
  }
  return list;
}

/** An aircraft's replies while it is in the beam. `pathS` runs from P3's leaving the radar to the listener. */
export function answers(rnd, interrogations, aircraft) {
  const { code, altitudeCode, azimuthDeg, pathS, levelDbfs = -20, carrierOffsetHz = 0 } = aircraft;
  return interrogations
    .filter((asked) => Math.abs(offDeg(asked.azimuthDeg, azimuthDeg)) < 1.8 && rnd() < 0.97)
    .map(({ tS, mode }) =>
      reply(tS + 3e-6 + pathS + rnd.normal(3e-8), mode === 'A' ? code : altitudeCode, {
        levelDbfs: levelDbfs + rnd.normal(0.4),
        carrierOffsetHz: carrierOffsetHz + rnd.normal(4e4),
      }),
    );
}

/** Runs a stage over observations, and gives its events. `advanceEvery` adds calls that must change nothing. */
export function eventsOf(create, observations, advanceEvery = 0) {
  const events = [];
  const stage = create({ emit: (event) => events.push(event), wants: (type) => type !== 'reply' });
  let [count, lastS] = [0, 0];
  for (const observation of observations) {
    if (advanceEvery && ++count % advanceEvery === 0) stage.advance((lastS + observation.tS) / 2);
    stage.push(observation);
    lastS = observation.tS;
  }
  stage.flush();
  return events;
}
