import type { ReactNode } from 'react';
import type { Tone } from '../text/state.ts';
import { Icon, type IconName } from './icon.tsx';

const ICONS: Readonly<Record<Tone, IconName>> = {
  good: 'good',
  bad: 'alert',
  warn: 'alert',
  busy: 'clock',
  quiet: 'info',
};

interface Props {
  readonly tone: Tone;
  /** It answers something that the reader has just done, so a screen reader says it at once. */
  readonly urgent?: boolean;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Notice({ tone, urgent, actions, children }: Props): ReactNode {
  return (
    <div className={`notice ${tone}`} role={urgent ? 'alert' : undefined}>
      <Icon name={ICONS[tone]} />
      <div className="notice-text">{children}</div>
      {actions && <div className="actions">{actions}</div>}
    </div>
  );
}
