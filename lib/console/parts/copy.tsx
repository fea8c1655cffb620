import { type ReactNode, useEffect, useState } from 'react';
import { Button, type Look } from './button.tsx';
import { toast } from './toasts.tsx';

const CONFIRMED_MS = 1500;

export function CopyButton({ text, ...look }: Look & { text: string | (() => string) }): ReactNode {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), CONFIRMED_MS);
    return () => clearTimeout(timer);
  }, [copied]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(typeof text === 'string' ? text : text());
      setCopied(true);
    } catch {
      toast('The browser did not allow copying.', 'bad');
    }
  };
  return (
    <>
      <Button {...look} icon={copied ? 'check' : 'copy'} onClick={() => void copy()} />
      <span className="unseen" aria-live="polite">
        {copied && 'Copied'}
      </span>
    </>
  );
}

/** A short value with a button that copies it. */
export function Copyable({ text, what, boxed }: { text: string; what: string; boxed?: boolean }): ReactNode {
  return (
    <span className={boxed ? 'copyable boxed' : 'copyable'}>
      <span className="mono">{text}</span>
      <CopyButton kind="quiet" small text={text} label={`Copy ${what}`} />
    </span>
  );
}

export function Command({ text, what }: { text: string; what: string }): ReactNode {
  return (
    <div className="command">
      <pre>{text}</pre>
      <CopyButton kind="quiet" small text={text} label={`Copy ${what}`} />
    </div>
  );
}
