import { type ReactNode, useMemo, useState } from 'react';
import type { Content } from '../text/content.ts';
import { isJson, type Layout, layOutJson } from '../text/json-tokens.ts';
import { formatBytes } from '../text/numbers.ts';
import { Button } from './button.tsx';
import { CopyButton } from './copy.tsx';

/** Characters at a time. Laying out a body of megabytes at once would freeze the page. */
const PORTION = 20_000;
const HEX_BYTES = 512;

/** As bytes of no type, so that a browser saves the file and never shows it as a page of this origin. */
function download({ bytes }: Content, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([bytes.slice()], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function hexOf(bytes: Uint8Array): string {
  const pairs = Array.from(
    bytes,
    (byte, index) => byte.toString(16).padStart(2, '0') + (index % 16 === 15 ? '\n' : ' '),
  );
  return pairs.join('');
}

function layOut({ bytes, text }: Content, asJson: boolean, limit: number): Layout {
  if (text === undefined) {
    const most = (limit / PORTION) * HEX_BYTES;
    return { tokens: [{ kind: 'plain', text: hexOf(bytes.subarray(0, most)) }], cut: bytes.length > most };
  }
  return asJson
    ? layOutJson(text, limit)
    : { tokens: [{ kind: 'plain', text: text.slice(0, limit) }], cut: text.length > limit };
}

interface Props {
  readonly content: Content;
  readonly label: string;
  /** The name to download it under, without an extension. */
  readonly file?: string;
}

export function Body({ content, label, file }: Props): ReactNode {
  const { bytes, text } = content;
  const [limit, setLimit] = useState(PORTION);
  const [raw, setRaw] = useState(false);
  const json = useMemo(() => text !== undefined && isJson(text), [text]);
  const { tokens, cut } = useMemo(() => layOut(content, json && !raw, limit), [content, json, raw, limit]);
  const [kind, extension] = json
    ? ['JSON', 'json']
    : text === undefined
      ? ['Binary', 'bin']
      : ['Text', 'txt'];
  return (
    <div className="body">
      <div className="body-head">
        <span className="muted">
          {kind} · {formatBytes(bytes.length)}
        </span>
        {json && (
          <Button kind="quiet" small onClick={() => setRaw(!raw)}>
            {raw ? 'Formatted' : 'Raw'}
          </Button>
        )}
        {text !== undefined && (
          <CopyButton kind="quiet" small text={text} label={`Copy ${label.toLowerCase()}`} />
        )}
        {file && (
          <Button
            kind="quiet"
            small
            icon="download"
            label={`Download ${label.toLowerCase()}`}
            onClick={() => download(content, `${file}.${extension}`)}
          />
        )}
      </div>
      <pre tabIndex={0} role="group" aria-label={label}>
        {tokens.map((token, index) =>
          token.kind === 'plain' ? (
            token.text
          ) : (
            <span key={index} className={`json-${token.kind}`}>
              {token.text}
            </span>
          ),
        )}
      </pre>
      {cut && (
        <div className="body-foot">
          <span className="muted">This is only the start. Copy or download it to get it all.</span>
          <Button small onClick={() => setLimit(limit + PORTION)}>
            Show more
          </Button>
        </div>
      )}
    </div>
  );
}
