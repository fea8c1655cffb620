export const EXIT = { failed: 1, usage: 2, unreachable: 3, interrupted: 130 } as const;

/** Ends the command with its message and no stack trace. */
export class CliError extends Error {
  readonly exitCode: number;
  /** The faults that the message sums up, one to a line. */
  readonly details: readonly string[];

  constructor(message: string, exitCode: number = EXIT.usage, details: readonly string[] = []) {
    super(message);
    this.exitCode = exitCode;
    this.details = details;
  }
}
