import type { ReactNode } from 'react';
import type { Attempt } from '../../client/index.ts';
import type { State } from '../text/state.ts';

export function Status({ state, pill }: { state: State; pill?: boolean }): ReactNode {
  return <span className={`status ${state.tone}${pill ? ' pill' : ''}`}>{state.label}</span>;
}

export function ReplyCode({ attempt: { responseStatus, error } }: { attempt: Attempt }): ReactNode {
  return (
    <span className={`code ${error ? 'bad' : 'good'}`}>{responseStatus ?? (error ? 'none' : 'ack')}</span>
  );
}
