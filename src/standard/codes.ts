// A code is always one 12-bit number whose octal digits are ABCD (9.3.1.1.6.6). It is text only in output.
//
//  F1 C1 A1 C2 A2 C4 A4 X  B1 D1 B2 D2 B4 D4 F2       SPI
//  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |        |
//  0  1.45 µs a slot (9.3.1.1.6.2)           20.3     24.65

export const CODE_COUNT = 4096;
export const SLOT_US = 1.45;
export const X_SLOT = 7;
export const F2_SLOT = 14;
export const SPI_SLOT = 17;

/** The code bit that each line carries. */
// biome-ignore format: one group a row
export const LINE_BITS = {
  A1: 0o1000, A2: 0o2000, A4: 0o4000,
  B1: 0o100, B2: 0o200, B4: 0o400,
  C1: 0o10, C2: 0o20, C4: 0o40,
  D1: 0o1, D2: 0o2, D4: 0o4,
} as const;

export type Line = keyof typeof LINE_BITS;

/** Slots 0 to 14, in the order sent. */
export const SLOT_NAMES: readonly string[] = 'F1 C1 A1 C2 A2 C4 A4 X B1 D1 B2 D2 B4 D4 F2'.split(' ');

/** The code bit of slots 0 to 14; 0 for F1, X and F2. */
export const SLOT_BITS: readonly number[] = SLOT_NAMES.map((name) => LINE_BITS[name as Line] ?? 0);

export type EmergencyKind = 'hijack' | 'radio-failure' | 'emergency';

/** The codes that a ground decoder must recognise at once (9.2.1.4.2, 9.2.1.4.3). */
export const EMERGENCY_CODES: ReadonlyMap<number, EmergencyKind> = new Map([
  [0o7500, 'hijack'],
  [0o7600, 'radio-failure'],
  [0o7700, 'emergency'],
]);

/** Codes that many aircraft set at once, so that they identify none. 0000 and 2000: 9.2.1.4.4, 9.2.1.4.5. */
export const SHARED_CODES: ReadonlyMap<number, string> = new Map([
  [0o0000, 'general purpose'],
  [0o1000, 'Mode S conspicuity'],
  [0o1200, 'VFR'],
  [0o2000, 'no ATC instruction'],
  [0o7000, 'VFR conspicuity'],
]);

export const EMERGENCY_MEANINGS: Readonly<Record<EmergencyKind, string>> = {
  hijack: 'unlawful interference',
  'radio-failure': 'radio failure',
  emergency: 'emergency',
};

/** What a reserved or shared Mode A code means, or `null` for any other. */
export function codeMeaning(code: number): string | null {
  const kind = EMERGENCY_CODES.get(code);
  return kind ? EMERGENCY_MEANINGS[kind] : (SHARED_CODES.get(code) ?? null);
}

const CODE_TEXTS: string[] = new Array(CODE_COUNT);

/** Four octal digits. */
export function formatCode(code: number): string {
  CODE_TEXTS[code] ??= code.toString(8).padStart(4, '0');
  return CODE_TEXTS[code];
}

/** One to four octal digits as a code, or `null`. */
export function parseCode(text: string): number | null {
  return /^[0-7]{1,4}$/.test(text) ? Number.parseInt(text, 8) : null;
}

/** The slots in which a reply has a pulse, in order. */
export function pulseSlots(code: number, spi: boolean = false, x: boolean = false): number[] {
  const slots = [0];
  for (let slot = 1; slot < F2_SLOT; slot++) {
    if (slot === X_SLOT ? x : code & SLOT_BITS[slot]) slots.push(slot);
  }
  slots.push(F2_SLOT);
  if (spi) slots.push(SPI_SLOT);
  return slots;
}
