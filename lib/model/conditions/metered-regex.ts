/**
 * Counts the work that re2js does. It reads most texts at one cheap step a character, through an automaton whose
 * states it works out as it meets them. Where nearly every character needs a new state, it gives the automaton
 * up and follows each possible match by itself. Only the pattern and the text together decide which happens, and
 * the two differ a thousandfold, so no estimate would do. The library has no hook for this: these are its inner
 * parts, and the tests of the budget fail if a new version moves them.
 */
import type { RE2JS } from 're2js';
import { Budget, COST } from './budget.ts';
import { indexIn } from './text.ts';

interface Engine {
  readonly prog: { readonly inst: readonly { readonly runes: readonly number[] }[] };
  readonly dfa: Automaton;
  match(text: string): boolean;
  executeEngine(input: { charSequence: string }, ...rest: unknown[]): unknown;
  doExecuteNFA(input: { endPos(): number }, from: number, ...rest: unknown[]): unknown;
  readonly machinePool: Machine[];
}

interface Automaton {
  /** A new state gets a table with a place for each class of characters. */
  readonly numClasses: number;
  step(state: { readonly nfaStates: readonly number[] }, ...rest: unknown[]): unknown;
  closure(...parameters: unknown[]): { readonly pcs: readonly number[] };
  clearCache(): void;
}

interface Machine {
  step(threads: { readonly size: number }, ...rest: unknown[]): void;
}

/** All that the library asks of a string. */
class MeteredText {
  readonly length: number;
  readonly #text: string;
  readonly #budget: Budget;

  constructor(text: string, budget: Budget) {
    this.length = text.length;
    this.#text = text;
    this.#budget = budget;
  }

  charCodeAt(index: number): number {
    this.#budget.spend(COST.regexCharacter);
    return this.#text.charCodeAt(index);
  }

  indexOf(wanted: string, from: number): number {
    return indexIn(this.#text, wanted, this.#budget, from);
  }
}

export class MeteredRegex {
  readonly #engine: Engine;
  #budget = new Budget();

  constructor(regex: RE2JS) {
    this.#engine = regex.re2() as unknown as Engine;
    this.#meterText();
    this.#meterAutomaton();
    this.#meterMachine();
  }

  /**
   * A test that pays from `budget`. It pays for compiling and starts without states, so that the cost does not
   * depend on what this function has matched before.
   */
  testWithin(budget: Budget): (text: string) => boolean {
    const { prog, dfa } = this.#engine;
    budget.spend(prog.inst.reduce((size, { runes }) => size + 1 + runes.length, 0) * COST.regexInstruction);
    dfa.clearCache();
    return (text) => {
      this.#budget = budget;
      budget.spend(COST.value);
      return this.#engine.match(text);
    };
  }

  #meterText(): void {
    const execute = this.#engine.executeEngine.bind(this.#engine);
    this.#engine.executeEngine = (input, ...rest) =>
      execute(
        Object.assign(input, { charSequence: new MeteredText(input.charSequence, this.#budget) }),
        ...rest,
      );
  }

  #meterAutomaton(): void {
    const { dfa } = this.#engine;
    const [step, closure] = [dfa.step.bind(dfa), dfa.closure.bind(dfa)];
    dfa.step = (state, ...rest) => {
      this.#budget.spend(state.nfaStates.length * COST.regexThread + dfa.numClasses * COST.character);
      return step(state, ...rest);
    };
    dfa.closure = (...parameters) => {
      const reached = closure(...parameters);
      this.#budget.spend(COST.regexState + reached.pcs.length * COST.regexStateThread);
      return reached;
    };
  }

  #meterMachine(): void {
    const engine = this.#engine;
    const execute = engine.doExecuteNFA.bind(engine);
    engine.doExecuteNFA = (input, from, ...rest) => {
      // The library makes a machine at first need, and then keeps it. A run from the text's end has one made.
      engine.machinePool.length = 0;
      execute(input, input.endPos(), ...rest);
      for (const machine of engine.machinePool) {
        const step = machine.step.bind(machine);
        machine.step = (threads, ...others) => {
          this.#budget.spend(COST.visit + threads.size * COST.regexThread);
          step(threads, ...others);
        };
      }
      return execute(input, from, ...rest);
    };
  }
}
