export type Tone = 'good' | 'bad' | 'warn' | 'busy' | 'quiet';

/** A status as it is shown: always a word, and a colour beside it. */
export interface State {
  readonly label: string;
  readonly tone: Tone;
}
