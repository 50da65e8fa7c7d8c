// Measures a track's size, time, carrier and width afresh from its own pulses, trusting most those that stand clear.
import { floorAt, samplesPerUs, wide } from './band';
import { lateness, pulsePower, read, readWidth, sharpness } from './pulse';
import { highestMhz, lowestMhz, shapeFor } from './shapes';
import { clamp, square } from './simd';
import { PULSE_TOLERANCE_US, PULSE_US, SPI_SLOT } from './standard';
import { nextSlot, Slot, slotOf, slotTime, Track } from './tracks';
import { P } from './tune';

/** A reading of the slot with its own pulse put back, and no other. */
export function readOwn(slot: Slot): v128 {
  return f32x4.add(read(slot.shape, slot.time), f32x4(<f32>slot.sizeRe, <f32>slot.sizeIm, 0, 0));
}

/** Returns whether the track changed by enough to need its slots decided again. */
export function refine(track: Track): bool {
  const energy = square(track.size);
  const noise = floorAt(track.time);
  const usual = P(10, 2) * noise + P(11, 0.03) * energy;
  let weights: f64 = 1e-9;
  let growth: f64 = 0;
  let delay: f64 = 0;
  let riseMhz: f64 = 0;
  let swellUs: f64 = 0;
  for (let k = 0; k <= SPI_SLOT; k = nextSlot(k)) {
    const slot = slotOf(track, k);
    if (!slot.on) continue;
    const shape = slot.shape;
    const own = readOwn(slot);
    const perEnergy = 1 / (pulsePower(own) + noise);
    const excess = Math.sqrt(pulsePower(own)) - track.size;
    const late = lateness(own) * perEnergy;
    const sharp = sharpness(own) * perEnergy;
    const misfit = square(excess) + (square(late) + square(sharp)) * energy;
    const weight = square(usual / (usual + P(12, 0.5) * misfit + P(13, 0.2) * slot.shared));
    weights += weight;
    growth += weight * excess;
    delay += weight * (slot.time + late / shape.slope - slotTime(track, k));
    riseMhz += weight * (shape.carrierMhz + clamp(sharp / shape.tilt, -1, 1) - track.carrierMhz);
    if (!wide) continue;
    const wider = v128.shuffle<f32>(own, readWidth(shape, slot.time), 0, 1, 6, 7);
    swellUs += weight * (shape.widthUs + (lateness(wider) * perEnergy) / shape.swell - track.widthUs);
  }
  const shape = track.shape;
  track.size += growth / weights;
  track.time += clamp(delay / weights, -0.2 * samplesPerUs, 0.2 * samplesPerUs);
  // What the pulses cannot tell stays near its nominal value.
  const told = (2 * weights * energy) / noise;
  const carrierMhz = track.carrierMhz + riseMhz / weights;
  const widthUs = track.widthUs + swellUs / weights;
  track.carrierMhz = clamp(carrierMhz * trust(told * square(shape.tilt * (wide ? 2 : 0.3))), lowestMhz, highestMhz);
  const offUs = (widthUs - PULSE_US) * trust(told * square(shape.swell * 0.05));
  track.widthUs = PULSE_US + clamp(offUs, -1.5 * PULSE_TOLERANCE_US, 1.5 * PULSE_TOLERANCE_US);
  track.shape = shapeFor(track.carrierMhz, track.widthUs);
  const change =
    square(growth / weights) +
    energy *
      (square((delay / weights) * shape.slope) +
        square((track.shape.carrierMhz - shape.carrierMhz) * shape.tilt) +
        square((track.shape.widthUs - shape.widthUs) * shape.swell));
  return change > P(14, 0.005) * energy;
}

function trust(information: f64): f64 {
  return information / (1 + information);
}
