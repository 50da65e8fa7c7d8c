// The style sheet's colours and type, for what is drawn on canvases.
const known = new Map<string, string>();

/** The value of the CSS variable `--name`. */
export function theme(name: string): string {
  const value = known.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  known.set(name, value);
  return value;
}

export function monoFont(sizePx: number): string {
  return `${sizePx}px ${theme('mono')}`;
}
