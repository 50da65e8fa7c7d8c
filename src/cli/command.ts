// A command is data, so that `--help` and `--version` load none of the code behind it.

export interface FlagSpec {
  /** As commander takes it, such as `--rate <rate>`. */
  readonly spec: string;
  readonly help: string;
  /** The setting that it overrides, such as `radio.gainDb`. */
  readonly key?: string;
  readonly required?: boolean;
}

/** A setting given on the command line. */
export interface FlagSetting {
  readonly flag: string;
  readonly key: string;
  readonly value: string | boolean;
}

export interface Flags {
  readonly json: boolean;
  readonly force: boolean;
  readonly arm: boolean;
  /** A flag's text, by its name without the dashes in front, such as `tx-rate`. */
  text(name: string): string | undefined;
  has(name: string): boolean;
  readonly settings: readonly FlagSetting[];
}

export interface CommandSpec {
  readonly name: string;
  /** As commander takes them, each with its help. */
  readonly args?: readonly (readonly [spec: string, help: string])[];
  readonly summary: string;
  readonly flags: readonly FlagSpec[];
  /** Whole command lines, each with what it does. */
  readonly examples: readonly (readonly [line: string, purpose: string])[];
  readonly subcommands?: readonly CommandSpec[];
  /** Gives the function that does the work and returns the exit status. */
  load(): Promise<{ run(args: string[], flags: Flags): Promise<number> }>;
}
