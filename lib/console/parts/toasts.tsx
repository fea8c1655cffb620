import type { ReactNode } from 'react';
import type { FieldError } from '../../client/index.ts';
import { createStore, useStore } from '../data/store.ts';
import { messageOf } from '../text/errors.ts';
import { Button } from './button.tsx';
import { Icon } from './icon.tsx';

interface Toast {
  readonly id: number;
  readonly text: string;
  readonly tone: 'good' | 'warn' | 'bad';
}

const GOOD_NEWS_MS = 4000;
const MOST = 4;

const toasts = createStore<readonly Toast[]>([]);
let lastId = 0;

function dismiss(id: number): void {
  toasts.set(toasts.get().filter((each) => each.id !== id));
}

/** Good news goes away by itself, and anything else stays until it is dismissed. */
export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  const id = ++lastId;
  toasts.set([...toasts.get().filter((each) => each.text !== text), { id, text, tone }].slice(-MOST));
  if (tone === 'good') setTimeout(() => dismiss(id), GOOD_NEWS_MS);
}

export function toastError(error: unknown): void {
  toast(messageOf(error), 'bad');
}

export function toastWarnings(warnings: readonly FieldError[] = []): void {
  for (const { path, message } of warnings) toast(`${path} ${message}`, 'warn');
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" role="status">
      {useStore(toasts).map(({ id, text, tone }) => (
        <div key={id} className={`toast ${tone}`}>
          <Icon name={tone === 'good' ? 'good' : 'alert'} />
          <span>{text}</span>
          <Button kind="quiet" small icon="close" label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
