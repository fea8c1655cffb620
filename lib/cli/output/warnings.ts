/** The API's warnings about a write that it accepted. They do not change the exit code. */
import type { FieldError } from '../../client/index.ts';
import type { Entry } from '../input/entry.ts';
import { note, noteSome } from './terminal.ts';

interface Warned {
  readonly warnings?: readonly FieldError[] | undefined;
}

function lineOf({ path, message }: FieldError, place: string | undefined): string {
  return `warning: ${place ? `${place}: ` : ''}${`${path} ${message}`.trim()}`;
}

/** `entry` is where in a file the write came from. */
export function noteWarnings({ warnings = [] }: Warned, entry?: Pick<Entry, 'place'>): void {
  for (const warning of warnings) note(lineOf(warning, entry?.place(warning.path.split('.'))));
}

/** For a file that may draw the same warning on every line: each is kept once, with its first place. */
export class WarningTally {
  readonly #distinct = new Map<string, FieldError & { place: string; count: number }>();

  add({ warnings = [] }: Warned, entry: Pick<Entry, 'place'>): void {
    for (const warning of warnings) {
      const key = lineOf(warning, undefined);
      const tally = this.#distinct.get(key) ?? {
        ...warning,
        place: entry.place(warning.path.split('.')),
        count: 0,
      };
      tally.count++;
      this.#distinct.set(key, tally);
    }
  }

  /** To spread into a result, which has no `warnings` unless there are some. */
  get field(): Warned {
    return this.#distinct.size ? { warnings: [...this.#distinct.values()] } : {};
  }

  note(): void {
    noteSome(
      [...this.#distinct.values()].map(({ place, count, ...warning }) =>
        lineOf(warning, count > 1 ? `${place} and ${count - 1} more` : place),
      ),
    );
  }
}
