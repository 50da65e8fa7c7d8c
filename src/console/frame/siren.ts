import { useEffect } from 'preact/hooks';

const TONES_HZ = [880, 660];
const TONE_S = 0.22;
const REPEAT_MS = 1500;
const VOLUME = 0.15;

let audio: AudioContext | undefined;

/** A browser lets a page sound only after a click or a key, so each of those wakes the sound. */
function wake(): void {
  audio ??= new AudioContext();
  void audio.resume();
}

function sound(): void {
  wake();
  if (audio?.state !== 'running') return;
  const volume = new GainNode(audio, { gain: VOLUME });
  const oscillator = new OscillatorNode(audio, { type: 'triangle' });
  const startS = audio.currentTime;
  for (const [place, hz] of TONES_HZ.entries()) oscillator.frequency.setValueAtTime(hz, startS + place * TONE_S);
  oscillator.connect(volume).connect(audio.destination);
  oscillator.start();
  oscillator.stop(startS + TONES_HZ.length * TONE_S);
}

/** Sounds two tones again and again while both are true. */
export function useSiren(allowed: boolean, alarmed: boolean): void {
  useEffect(() => {
    const listening = new AbortController();
    if (allowed) for (const name of ['click', 'keydown']) addEventListener(name, wake, { signal: listening.signal });
    return () => listening.abort();
  }, [allowed]);
  useEffect(() => {
    if (!allowed || !alarmed) return undefined;
    sound();
    const timer = setInterval(sound, REPEAT_MS);
    return () => clearInterval(timer);
  }, [allowed, alarmed]);
}
