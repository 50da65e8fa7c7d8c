// A setting of V8 for the commands that stream samples. The library leaves its host's engine alone.
// Do not add the compiler's flags here: changing one while it is at work on another thread can abort the process.
import { setFlagsFromString } from 'node:v8';

const SETTLED_MS = 500;

/**
 * V8 doubles its young space as a process ages, which looks like a leak and gains nothing here. The flag waits until
 * the threads have started, because any change of flags makes Node compile its own modules afresh in a new thread.
 */
export function holdHeapSize(): void {
  setTimeout(() => setFlagsFromString('--semi-space-growth-factor=1'), SETTLED_MS).unref();
}
