import { reads } from '../fixtures/steps.ts';
import type { Api } from '../support/index.ts';

/** Waits until the event has been processed with exactly these outcomes, and gives them. */
export async function traced(api: Api, eventId: string | undefined, ...outcomes: object[]): Promise<any[]> {
  return (await reads(api, `/events/${eventId}/trace`, { processed: true, outcomes })).outcomes;
}

export function delivered(status = 'SUCCEEDED'): object {
  return { outcome: 'DELIVERY', detail: null, deliveries: [{ status }] };
}

export function over(value: number): object {
  return { conditionFilter: { path: 'total', operator: 'GREATER', value } };
}
