/** What stands in for data that is on its way, is not there, or could not be read. */
import type { ReactNode } from 'react';
import { ConnectionError, NotFoundError, UsageError, ValidationError } from '../../client/index.ts';
import type { Read } from '../data/read.ts';
import { messageOf } from '../text/errors.ts';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

export function Loading({ rows = 3 }: { rows?: number }): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, index) => (
        <span key={index} className="skeleton" />
      ))}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({
  error,
  retry,
  stale,
}: {
  error: unknown;
  retry?: () => unknown;
  stale?: boolean;
}): ReactNode {
  const isGone = error instanceof NotFoundError;
  const again = retry && !isGone && !(error instanceof ValidationError || error instanceof UsageError) && (
    <Button small onClick={() => void retry()}>
      Try again
    </Button>
  );
  return (
    <Notice tone={stale || isGone ? 'warn' : 'bad'} urgent actions={again}>
      {stale && 'This may be out of date. '}
      {messageOf(error)}
    </Notice>
  );
}

interface LoadedProps<Data> {
  readonly read: Read<Data>;
  readonly rows?: number;
  readonly children: (data: Data) => ReactNode;
}

/** A failed update leaves what was read before on the screen. */
export function Loaded<Data>({
  read: { data, error, refetch },
  rows,
  children,
}: LoadedProps<Data>): ReactNode {
  const stale = data !== undefined;
  return (
    <>
      {error && !(stale && error instanceof ConnectionError) && (
        <Failure error={error} retry={refetch} stale={stale} />
      )}
      {data === undefined ? !error && <Loading rows={rows} /> : children(data)}
    </>
  );
}
