import * as z from 'zod';
import { traceFilters } from '../../model/contract/filter-schema.ts';
import { findEvent } from '../find.ts';
import { N, route } from '../route.ts';
import { traceOf } from '../trace/trace.ts';

export const traceRoute = route({
  name: 'getTrace',
  method: 'GET',
  path: `${N}/events/{id}/trace`,
  summary: 'Say what an event did to each task that it met, and why',
  access: 'read',
  query: z.strictObject(traceFilters),
  reply: 'Trace',
  handle: async (context, request) => traceOf(context, await findEvent(context, request), request.query),
});
