import type { ReactNode } from 'react';
import type { DeliveryFilters, EventFilters } from '../../client/index.ts';
import { formatTime } from '../text/time.ts';
import { Facts } from './facts.tsx';

/** The filters that a bulk action will apply, for whoever confirms it. */
export function Scope({ filters }: { filters: DeliveryFilters & EventFilters }): ReactNode {
  const { status, taskId, forkId, eventPattern, eventId, source, responseStatus, from, to } = filters;
  const time = (value: typeof from): string | undefined =>
    value ? formatTime(String(value), 'full') : undefined;
  return (
    <Facts
      facts={[
        ['Status', [status ?? []].flat().join(', ').toLowerCase()],
        ['Task', taskId],
        ['Fork', forkId],
        ['Event name', eventPattern],
        ['Event', eventId],
        ['Source', source],
        ['Response', responseStatus],
        ['From', time(from) ?? 'The start of the log'],
        ['To', time(to)],
      ]}
    />
  );
}
