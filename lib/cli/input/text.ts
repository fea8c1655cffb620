/** The one place that turns bytes into text. */
import { encodingOf } from '../../model/data/text-encoding.ts';
import { CliError } from '../exit.ts';
import { type Input, type SizeLimit, tooLarge } from './bytes.ts';

export interface Text {
  /** For messages. */
  readonly name: string;
  /** Every line ends in `\n` alone. */
  readonly text: string;
}

export interface Line {
  readonly number: number;
  /** Only the line's start, if it is cut. */
  readonly text: string;
  readonly isCut: boolean;
}

/** Its text and its parsed values are both held in memory. */
export const WHOLE_FILE: SizeLimit = {
  bytes: 256 * 1024 * 1024,
  rule: 'a file that is read whole may be at most 256 MiB. Split it, or write it as JSON Lines',
};

/** The text a piece at a time, with `\n` for every line end. */
async function* piecesOf({ name, chunks }: Input): AsyncGenerator<string> {
  let decode: ReturnType<typeof decoderFor> | undefined;
  let line = 1;
  // Carriage returns wait for the next piece, which may start with the `\n` that they belong to.
  let returns = '';
  const next = (chunk?: Buffer): string => {
    decode ??= decoderFor(chunk ?? Buffer.alloc(0));
    const { text, isValid } = decode(chunk);
    const whole = returns + text;
    let end = whole.length;
    while (chunk && whole[end - 1] === '\r') end--;
    returns = whole.slice(end);
    const piece = whole
      .slice(0, end)
      .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
    const fault = piece.indexOf(isValid ? '\0' : '\uFFFD');
    if (fault >= 0)
      throw new CliError(
        `${name}:${line - 1 + lineAt(piece, fault)}: This is not UTF-8 or UTF-16 text. Save the file as UTF-8.`,
      );
    line += lineAt(piece, piece.length) - 1;
    return piece;
  };
  for await (const chunk of chunks()) yield next(chunk);
  yield next();
}

/** The strict decoder says that something is wrong, and the lenient one shows where. No chunk ends the text. */
function decoderFor(start: Buffer): (chunk?: Buffer) => { text: string; isValid: boolean } {
  const lenient = new TextDecoder(encodingOf(start));
  const strict = new TextDecoder(encodingOf(start), { fatal: true });
  return (chunk) => {
    const options = { stream: chunk !== undefined };
    const text = lenient.decode(chunk, options);
    try {
      strict.decode(chunk, options);
      return { text, isValid: true };
    } catch {
      return { text, isValid: false };
    }
  };
}

/** Joining files leaves their byte-order marks at the starts of lines, and `copy` on Windows adds a Ctrl-Z. */
function withoutMarks(text: string, isLast: boolean): string {
  const clean = text.replace(/(?<=^|\n)\uFEFF+/g, '');
  return isLast && clean.endsWith('\u001a') ? clean.slice(0, -1) : clean;
}

export async function readText(input: Input): Promise<Text> {
  if (input.size > WHOLE_FILE.bytes) throw tooLarge(input.name, WHOLE_FILE);
  let text = '';
  for await (const piece of piecesOf(input)) text += piece;
  return { name: input.name, text: withoutMarks(text, true) };
}

/** The lines that are not blank. `longest` says, from how a line starts, how much of it may be held. */
export async function* linesOf(input: Input, longest: (start: string) => number): AsyncGenerator<Line> {
  let [number, text, isCut] = [1, '', false];
  let room: number | undefined;
  function* finish(isLast: boolean): Generator<Line> {
    const line = { number, text: withoutMarks(text, isLast), isCut };
    [number, text, isCut, room] = [number + 1, '', false, undefined];
    if (line.text.trim()) yield line;
  }
  for await (const piece of piecesOf(input)) {
    for (const [index, part] of piece.split('\n').entries()) {
      if (index) yield* finish(false);
      if (part.trim()) room ??= longest(part.trimStart());
      isCut ||= text !== '' && text.length + part.length > (room ?? Infinity);
      if (!isCut) text += part;
    }
  }
  yield* finish(true);
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
  return line;
}
