import type { EventInput } from '../contract/event-schema.ts';
import { withoutNulls } from '../contract/request-schema.ts';
import { bodyAdvice } from './body.ts';
import { eventNameAdvice } from './pattern.ts';
import { type Warning, warningAt } from './warning.ts';

/** From the event alone: its tasks are not known until after the answer. */
export function eventWarnings(input: EventInput): Warning[] {
  const event = withoutNulls(input);
  return [
    ...warningAt('eventPattern', event.eventPattern && eventNameAdvice(event.eventPattern)),
    ...warningAt('requestBody', bodyAdvice(event)),
  ];
}
