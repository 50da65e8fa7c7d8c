export interface RecordingPaths {
  readonly base: string;
  readonly meta: string;
  readonly data: string;
  readonly log: string;
}

// With the stumps that a shell's completion leaves.
const SIGMF_ENDING = /\.sigmf(-(meta|data)?)?$/i;

/** The files of a recording, from its base or the name of either SigMF file. */
export function recordingPaths(name: string): RecordingPaths {
  const base = name.replace(SIGMF_ENDING, '');
  return { base, meta: `${base}.sigmf-meta`, data: `${base}.sigmf-data`, log: `${base}.interrogations.jsonl` };
}
