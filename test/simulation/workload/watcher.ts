/** An operator who reads statistics while the work goes on, and every trace afterwards. */
import { HOUR, MINUTE } from '../../../lib/model/time/duration.ts';
import type { Lane } from '../checks/history.ts';
import { statsAreTrue, traceIsTrue } from '../checks/traces.ts';
import { START } from '../world/timeline.ts';
import type { World } from '../world/world.ts';
import { call, expectStatus } from './client.ts';

/** The first minutes have just settled at the first of these, and work that faults have held up comes later. */
const LOOKS = [5.5, 9, 16].map((minutes) => START + minutes * MINUTE);

async function read(world: World, target: string): Promise<any> {
  return expectStatus(await call(world, 'GET', target), 200).body;
}

/** Quiet can come days later, and counting those empty hours would only take time. */
const PERIOD = new URLSearchParams({
  from: new Date(START - HOUR).toISOString(),
  to: new Date(START + 3 * HOUR).toISOString(),
}).toString();

export async function watchStats(world: World): Promise<void> {
  for (const at of LOOKS) {
    await world.timeline.until(at);
    await read(world, `stats?${PERIOD}`);
  }
}

export async function statsFaults(world: World): Promise<string[]> {
  const events = await read(world, `events?limit=1000&${PERIOD}`);
  const deliveries = await read(world, `deliveries?limit=1000&${PERIOD}`);
  return [...statsAreTrue(await read(world, `stats?${PERIOD}`), events.items, deliveries.items)];
}

export async function traceFaults(world: World, lanes: Lane[]): Promise<string[]> {
  const faults: string[] = [];
  const { items } = await read(world, 'events?limit=1000');
  // A request that was given up can leave an event that was never accepted, and a dormant seed's first have expired.
  for (const { id } of items.filter((event: any) => lanes[0]!.passes.some((pass) => pass.id === event.id)))
    faults.push(...traceIsTrue(lanes, id, await read(world, `events/${id}/trace`)));
  return faults;
}
