/** Lays JSON out from its text, so that digits, key order and repeated keys stay as they were sent. */
export interface Token {
  readonly kind: 'key' | 'string' | 'number' | 'word' | 'plain';
  readonly text: string;
}

export interface Layout {
  readonly tokens: readonly Token[];
  /** Whether the text went on past the limit. */
  readonly cut: boolean;
}

const DEEPEST_INDENT = 32;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

function* piecesOf(text: string): Generator<string> {
  const next = /\s*("|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:]+)/y;
  for (let match = next.exec(text); match?.[1]; match = next.exec(text)) {
    if (match[1] === '"') {
      const start = next.lastIndex - 1;
      next.lastIndex = endOfString(text, start);
      yield text.slice(start, next.lastIndex);
    } else yield match[1].replace(/\s/g, '');
  }
}

/** Takes valid JSON, and does no more work than `limit` characters of the result need. */
export function layOutJson(text: string, limit: number): Layout {
  const tokens: Token[] = [];
  const open: string[] = [];
  const newLine = (): string => `\n${'  '.repeat(Math.min(open.length, DEEPEST_INDENT))}`;
  let room = limit;
  let before = '';
  const tokenOf = (piece: string): Token => {
    if (piece.startsWith('"'))
      return { kind: open.at(-1) === '{' && before !== ':' ? 'key' : 'string', text: piece };
    if (/^[-\d]/.test(piece)) return { kind: 'number', text: piece };
    if (/^[a-z]/.test(piece)) return { kind: 'word', text: piece };
    if (piece === '{' || piece === '[') open.push(piece);
    if (piece === '}' || piece === ']') {
      open.pop();
      return { kind: 'plain', text: newLine() + piece };
    }
    if (piece === ':') return { kind: 'plain', text: ': ' };
    return { kind: 'plain', text: piece.length > 1 ? piece : piece + newLine() };
  };
  for (const piece of piecesOf(text)) {
    const token = tokenOf(piece);
    if (token.text.length > room)
      return { tokens: [...tokens, { ...token, text: token.text.slice(0, room) }], cut: true };
    tokens.push(token);
    room -= token.text.length;
    before = piece;
  }
  return { tokens, cut: false };
}
