// Opens any recording or pipe. Flags win over the file's header, the header over a sidecar, and that over the name.
import { extname } from 'node:path';
import { InputError, type Warn } from '../core/errors.js';
import { bytesPerSample, MAX_RATE_HZ, MIN_RATE_HZ, type StreamInfo } from '../core/stream.js';
import { DOWNLINK_HZ } from '../standard/limits.js';
import { quote } from '../text/file.js';
import type { Capture, CaptureBlock, CaptureHints } from './capture.js';
import { type Datatype, FORMAT_ADVICE, isRealType, parseDatatype } from './datatypes.js';
import { describe, type Found, findRecording } from './identify.js';
import { Inspector } from './inspect/inspector.js';
import { type Description, type Facts, firstOf, soleSegment } from './layout.js';
import { factsInName, factsInSidecar } from './names.js';
import { SampleReader } from './reader.js';
import { type ByteSource, FileSource } from './source.js';
import { shiftUtc } from './utc.js';

function requireDatatype({ datatype }: Facts, name: string): Datatype {
  if (datatype) return datatype;
  if (isRealType(extname(name).slice(1))) {
    throw new InputError(`${name} is named as real samples, not IQ; if it is IQ, give ${FORMAT_ADVICE}`);
  }
  const cause = /\.sigmf-data$/i.test(name) ? 'has no .sigmf-meta beside it' : 'is of no known format';
  throw new InputError(`${name} ${cause}; if it is raw IQ, give --rate and ${FORMAT_ADVICE}`);
}

function requireRate({ rateHz }: Facts, name: string): number {
  if (rateHz === undefined) {
    throw new InputError(`${name} does not say its sample rate; give it with --rate, such as --rate 2.4M`);
  }
  if (rateHz >= MIN_RATE_HZ && rateHz <= MAX_RATE_HZ) return rateHz;
  throw new InputError(
    `the sample rate of ${name}, ${rateHz / 1e6} MS/s, is outside ${MIN_RATE_HZ / 1e6} to ${MAX_RATE_HZ / 1e6} MS/s; ` +
      'give the true rate with --rate, or record again',
  );
}

function streamInfo(facts: Facts, firstSample: number, hints: CaptureHints, name: string): StreamInfo {
  const { format } = requireDatatype(facts, name);
  const rateHz = requireRate(facts, name);
  if (hints.epoch !== undefined && shiftUtc(hints.epoch) === undefined && Number.isNaN(Date.parse(hints.epoch))) {
    throw new InputError(`--epoch is ${quote(hints.epoch)}, but it must be UTC, such as 2025-03-14T10:15:00Z`);
  }
  return {
    format,
    rateHz,
    centreHz: facts.centreHz ?? hints.defaultCentreHz ?? DOWNLINK_HZ,
    channels: facts.channels ?? ['sum'],
    epoch: hints.epoch ?? (facts.startUtc && shiftUtc(facts.startUtc, -firstSample / rateHz)) ?? null,
    delayUs: facts.delayUs ?? null,
    monopulse: facts.monopulse ?? null,
    simulated: facts.simulated ?? false,
    hardware: facts.hardware ?? null,
  };
}

/** A header that came down the pipe after the flags were trusted must agree with them. */
function checkLateHeader({ facts }: Description, source: ByteSource): void {
  if ((facts.channels?.length ?? 1) === 1) return;
  throw new InputError(`${source.name} has a header and more than one channel; leave out --format and --rate`);
}

async function assemble(found: Found, given: Facts, hints: CaptureHints, warn: Warn): Promise<Capture> {
  const { source, path } = found;
  const outside = path === null ? given : firstOf(given, factsInSidecar(path, given), factsInName(path));
  // A live pipe may stay silent for long. Where all is known without it, its header is not waited for.
  const deferred = !found.description && !(source instanceof FileSource) && outside.datatype && outside.rateHz;
  const unread: Description = { facts: {}, segments: soleSegment({ position: 0, bytes: source.size }) };
  const description = deferred ? unread : (found.description ?? (await describe(found, given, warn)));
  const { segments } = description;
  const facts = firstOf(given, description.facts, outside);
  const info = streamInfo(facts, segments[0].firstSample, hints, source.name);
  const datatype = requireDatatype(facts, source.name);

  let reader = new SampleReader(source, segments, datatype, info, warn);
  let nextSample = 0;
  let headerPending = Boolean(deferred);
  const readHeader = async (): Promise<void> => {
    headerPending = false;
    const late = await describe(found, given, warn);
    checkLateHeader(late, source);
    reader = new SampleReader(source, late.segments, datatype, info, warn);
    reader.seek(nextSample);
  };
  let closed = false;
  const inspector = new Inspector(source.name, info, datatype, warn);

  return {
    info,
    firstSample: segments[0].firstSample,
    endSample: reader.endSample,
    logPath: description.logPath ?? found.logPath,
    extension: facts.extension ?? {},
    layout: { dataPath: path, datatype, segments, metadataPath: description.metadataPath ?? null },
    async seek(sample: number): Promise<void> {
      nextSample = sample;
      reader.seek(sample);
    },
    async read(into: Uint8Array): Promise<CaptureBlock | null> {
      if (headerPending) await readHeader().catch((error) => (closed ? undefined : Promise.reject(error)));
      const block = closed ? null : await reader.read(into);
      if (block) inspector.push(into.subarray(0, block.samples * bytesPerSample(info)));
      else inspector.flush();
      return block;
    },
    close(): Promise<void> {
      closed = true;
      inspector.flush();
      return reader.close();
    },
  };
}

/** `source` is a path, `-` for standard input, or a stream of bytes. */
export async function openCapture(
  source: string | AsyncIterable<Uint8Array>,
  hints: CaptureHints,
  warn: Warn,
): Promise<Capture> {
  const datatype = hints.format === undefined ? undefined : parseDatatype(hints.format, '--format');
  const given: Facts = { datatype, rateHz: hints.rateHz, centreHz: hints.centreHz };
  const found = await findRecording(source, given, warn);
  try {
    return await assemble(found, given, hints, warn);
  } catch (error) {
    await found.source.close();
    throw error;
  }
}
