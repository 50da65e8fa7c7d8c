/** Keeps what it is given. The test moves `now`; a burst is reported once its time has passed. */
export function fakeTransmitter(facts = {}) {
  let reported = 0;
  const transmitter = {
    radiates: false,
    rateHz: 20e6,
    channels: 1,
    centreHz: 1030e6,
    leadS: 0.1,
    now: 0,
    committedS: 0,
    bursts: [],
    isOff: false,
    fateOf: () => 'sent',
    nowS: () => transmitter.now,
    send: (burst) => transmitter.bursts.push(burst),
    commit: (tS) => {
      transmitter.committedS = tS;
    },
    takeReports: () => {
      const due = transmitter.bursts.slice(reported).filter((burst) => startS(burst) < transmitter.now);
      reported += due.length;
      return due.map(({ id }) => ({ id, fate: transmitter.fateOf(id) }));
    },
    off: () => {
      transmitter.isOff = true;
    },
    ...facts,
  };
  const startS = (burst) => burst.startSample / transmitter.rateHz;
  return transmitter;
}

/** The most of these times that lie in any one second, ends included. */
export function busiestSecond(timesS) {
  const sorted = timesS.toSorted((a, b) => a - b);
  let most = 0;
  for (let first = 0, last = 0; last < sorted.length; last++) {
    while (sorted[last] - sorted[first] > 1) first++;
    most = Math.max(most, last - first + 1);
  }
  return most;
}

/** The runs of samples that are not zero: where each starts, its length, and its peak. */
export function runs(iq, rateHz) {
  const found = [];
  for (let n = 0, before = 0; n < iq.length / 2; n++) {
    const level = Math.hypot(iq[2 * n], iq[2 * n + 1]);
    if (level > 0 && before === 0) found.push({ atUs: (n * 1e6) / rateHz, lengthUs: 0, peak: 0 });
    if (level > 0) found.at(-1).lengthUs += 1e6 / rateHz;
    if (level > 0) found.at(-1).peak = Math.max(found.at(-1).peak, level);
    before = level;
  }
  return found;
}
