/** Promise 11. */
import { parseDuration, SECOND } from '../../../lib/model/time/duration.ts';
import type { Change } from '../workload/users.ts';
import { seconds } from '../world/timeline.ts';
import type { Batch, Lane } from './history.ts';
import type { Pass } from './passes.ts';
import { mayReach, mustReach } from './reach.ts';
import { statesDuring, stoppedDuring } from './states.ts';

/** Longer than a wake-up and two clocks can be off. */
const LATENESS_MS = 4 * SECOND;

/** How often the lane has sent the event, or would have. One batch can have an event and its replay. */
function timesCarried(lane: Lane, eventId: string): number {
  const inBatches = lane.batches.map(({ eventIds, arrivals: [arrival] }) =>
    arrival
      ? arrival.data.events.filter(({ id }: any) => id === eventId).length
      : Number(eventIds.includes(eventId)),
  );
  return inBatches.reduce((a, b) => a + b, lane.executions.filter((each) => each.eventId === eventId).length);
}

function closingTime({ settings: { batch } }: Lane, times: number[]): number {
  const after = (time: number, wait?: string): number => (wait ? time + parseDuration(wait) : Infinity);
  return Math.min(after(Math.min(...times), batch.wait), after(Math.max(...times), batch.quiet));
}

function* batchFaults(
  lane: Lane,
  { id, eventIds, eventCount = 0, createdAt, arrivals }: Batch,
): Iterable<string> {
  const { size } = lane.settings.batch;
  if (eventCount > size) yield `${id} has ${eventCount} events`;
  const events: any[] = arrivals[0]?.data.events ?? [];
  if (events.length && (events.length !== eventCount || events.some((event) => !eventIds.includes(event.id))))
    yield `${id} came with ${events.map((event) => event.id).join()}, but is listed for ${eventIds.join()}`;
  for (const event of events) {
    if (lane.passes.find((pass) => pass.id === event.id)?.number !== event.body.number)
      yield `${id} has the body of another event than ${event.id}`;
  }
  const own = lane.passes.filter((pass) => eventIds.includes(pass.id));
  const closedAt = Date.parse(createdAt);
  const collects = statesDuring(lane, own[0]?.sentAt ?? 0, closedAt + lane.skewMs).every(
    ({ definition }) => definition.batch,
  );
  if (!own.length || own.some(({ replay }) => replay) || !collects) return;
  const timeOf = (name: 'acceptedAt' | 'processedAt'): number =>
    closingTime(
      lane,
      own.map((pass) => pass[name]),
    );
  if (eventCount < size && closedAt < timeOf('acceptedAt'))
    yield `${id} closed at ${seconds(closedAt)}, before its time`;
  const latest =
    eventCount < size ? timeOf('processedAt') : Math.max(...own.map(({ processedAt }) => processedAt));
  const isLeftAlone = lane.changes.length === 1 && !lane.passes.some(({ overwrite }) => overwrite);
  if (lane.punctual && isLeftAlone && closedAt > latest + LATENESS_MS)
    yield `${id} closed at ${seconds(closedAt)}, and was due by ${seconds(latest)}`;
}

export function* eachEventIsInOneBatch(lane: Lane): Iterable<string> {
  if (!lane.settings.batch) return;
  const isOwed = (pass: Pass): boolean => mustReach(lane, pass) && !stoppedDuring(lane, pass.sentAt);
  for (const [eventId, passes] of Map.groupBy(lane.passes, ({ id }) => id)) {
    const times = timesCarried(lane, eventId);
    // Two copies of a message can be in hand at once, on either side of a change of `batch`.
    const isTorn = ({ fields = {}, sentAt, ackedAt }: Change): boolean =>
      !lane.punctual &&
      'batch' in fields &&
      passes.some(({ takenAt, processedAt }) => takenAt <= ackedAt && sentAt <= processedAt);
    const lives =
      lane.changes.slice(1).filter((change) => change.verb === 'delete' || isTorn(change)).length + 1;
    const isUnseen = lane.batches.some(
      ({ eventIds, arrivals }) => !arrivals.length && eventIds.includes(eventId),
    );
    if (times < passes.filter(isOwed).length && !isUnseen) yield `${eventId} was lost`;
    if (times > lives * passes.filter((pass) => mayReach(lane, pass)).length)
      yield `${eventId} was sent ${times} times`;
  }
  for (const batch of lane.batches) yield* batchFaults(lane, batch);
}
