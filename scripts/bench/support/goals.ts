// Prints a figure beside its goal. The benchmark ends with status 1 if any falls short.

type Goal = { readonly min: number } | { readonly max: number };

export function figure(name: string, value: number, unit: string, goal?: Goal): void {
  const holds = !goal || ('min' in goal ? value >= goal.min : value <= goal.max);
  const aim = goal ? `goal ${'min' in goal ? `≥ ${goal.min}` : `≤ ${goal.max}`}${holds ? '' : '   SHORT'}` : '';
  console.log(`${name.padEnd(36)}${value.toFixed(2).padStart(9)} ${unit.padEnd(5)}${aim}`.trimEnd());
  if (!holds) process.exitCode = 1;
}
