/**
 * How much work a condition may do on one event. It runs on the thread that matches everybody's events, so it
 * must end soon. Work is counted rather than timed, so that an event gets the same verdict on any machine.
 */

/** Each is about the nanoseconds that it took on one core of a server, which makes the budget half a second. */
export const COST = {
  /** A value or key that is visited. */
  visit: 40,
  /** A value that is read as a type and compared. */
  value: 250,
  /** A character that a search for plain text passes over. */
  searchedCharacter: 0.5,
  /** A character that is copied or parsed. */
  character: 2,
  normalizedCharacter: 50,
  /** Unicode sorts a run of combining marks by insertion, at this for each pair. */
  pairOfMarks: 1,
  time: 2500,
  unreadableTime: 10_000,
  /** A character that a regular expression reads. */
  regexCharacter: 8,
  /** Each possible match that is under way at a character, where the automaton has no states to go by. */
  regexThread: 20,
  /** A new state of the automaton, and each possible match that it stands for. */
  regexState: 2000,
  regexStateThread: 120,
  /** An instruction, or an end of a range of characters, in a compiled expression. */
  regexInstruction: 50,
} as const;

export const BUDGET = 500_000_000;

export class OverBudget extends Error {}

export class Budget {
  readonly #limit: number;
  #spent = 0;

  constructor(limit = BUDGET) {
    this.#limit = limit;
  }

  /** The part that has been spent, where 1 is all. */
  get used(): number {
    return this.#spent / this.#limit;
  }

  /** Throws OverBudget. */
  spend(cost: number): void {
    this.#spent += cost;
    if (this.#spent > this.#limit) throw new OverBudget();
  }
}
