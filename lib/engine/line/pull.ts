/** Fills a consumer's pull from the lines of a task and of its forks, which take turns. */
import { needsSlot } from '../../model/contract/definition.ts';
import { timeOfPrefix } from '../../model/stored/ids.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow } from '../../model/stored/rows/slot.ts';
import { SECOND } from '../../model/time/duration.ts';
import { type Grant, newGrant } from '../../model/transitions/slot.ts';
import { type Context, logFault } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { type Front, readFront, readEntry } from './entries.ts';
import { gateOf } from './gate.ts';
import { handOut, type Haul, type Pulled } from './hand-out.ts';
import { type Giver as Listed, giverOf, moveToBack, readOffers, withdraw } from './offers.ts';
import { releaseSeat } from './release.ts';
import { noteWaiters } from './slot.ts';
import { takeSeats } from './take.ts';

const RESERVE_MS = 6 * SECOND;
/** A pull that has lost deliveries to others chooses among this many times what it wants. */
const SPREAD = 8;

interface Giver extends Listed {
  contested?: boolean;
  withdrawn?: boolean;
}

interface Choice {
  readonly front: Front;
  readonly chosen: readonly { readonly entry: EntryRow; readonly grant: Grant }[];
  readonly nextChance: number;
  readonly outrun: boolean;
}

/** Seats keep consumers from choosing the same deliveries. Without them, chance has to. */
async function choose(context: Context, lane: Lane, count: number, contested = false): Promise<Choice> {
  if (needsSlot(lane.settings)) {
    const { starts, ...rest } = await takeSeats(context, {
      lane,
      arrivals: [],
      room: count,
      isSpent: () => false,
    });
    return { ...rest, chosen: starts.flatMap((start) => ('entry' in start ? [start] : [])) };
  }
  const front = await readFront(context, lane.ref, contested ? SPREAD * count : count);
  const skip = count * Math.floor((Math.random() * front.entries.length) / count);
  const now = context.clock.now();
  const chosen = front.entries
    .slice(skip, skip + count)
    .map((entry) => ({ entry, grant: newGrant(lane.settings, entry.deliveryId, now) }));
  return { front, chosen, nextChance: now, outrun: false };
}

async function takeOffList(context: Context, giver: Giver): Promise<void> {
  if (!giver.offer) return;
  await withdraw(context, giver.offer);
  giver.withdrawn = true;
}

/** A fork that can give nothing for now leaves the list, and its slot puts it back. */
async function setAside(
  context: Context,
  lane: Lane,
  giver: Giver,
  count: number,
  until: number,
): Promise<Choice> {
  await noteWaiters(context, lane.ref, until);
  // A seat that was freed before that notice has told nobody.
  const choice = await choose(context, lane, count);
  if (!choice.chosen.length && !choice.outrun) await takeOffList(context, giver);
  return choice;
}

async function emptyDeletedLine(context: Context, giver: Giver): Promise<void> {
  const { entries, more } = await readFront(context, giver.ref, 25);
  await inParallel(entries, (entry) => readEntry(context, entry));
  if (!more) await takeOffList(context, giver);
}

/** Takes up to `count` of one lane's deliveries. True if it may have more to give now. */
async function takeFrom(context: Context, haul: Haul, giver: Giver, count: number): Promise<boolean> {
  const { ref, offer } = giver;
  const lane = await readLane(context, ref);
  if (!lane) await emptyDeletedLine(context, giver);
  else haul.closed ||= !lane.settings.pull;
  if (!lane || haul.closed) return false;
  if (gateOf(lane) === 'shut') {
    // Whatever opens it puts it back on the list.
    await takeOffList(context, giver);
    return false;
  }
  let choice = await choose(context, lane, count, giver.contested);
  const hasWaiters = choice.front.entries.length > 0 || choice.front.more;
  const blocked = !choice.chosen.length && !choice.outrun && hasWaiters;
  if (blocked && offer) choice = await setAside(context, lane, giver, count, choice.nextChance);

  const { chosen, front, outrun } = choice;
  const results = await inParallel(
    chosen,
    async ({ entry, grant }) => {
      const result = await handOut(context, haul, lane, { entry, grant });
      if (result !== 'handed' && grant.fromLine) await releaseSeat(context, lane, ref, grant.token);
      return result;
    },
    10,
  );
  giver.contested ||= results.some((result) => result !== 'handed');
  const waiting = front.more || front.entries.length > chosen.length || results.includes('left');
  // An entry that another consumer has a seat for comes back to the line if that one dies.
  const emptied = !waiting && !front.seated;
  if (emptied) await takeOffList(context, giver);
  else if (offer && chosen.length) await moveToBack(context, offer);
  const isFull = lane.settings.ordered && results.includes('handed');
  return outrun || (waiting && chosen.length > 0 && !isFull);
}

async function readGivers(context: Context, task: LaneRef): Promise<{ givers: Giver[]; complete: boolean }> {
  const { offers, complete } = await readOffers(context, task);
  const givers = offers.map(giverOf);
  const [oldest] = (await readFront(context, task, 1)).entries;
  if (oldest) givers.push({ ref: task, since: timeOfPrefix(oldest.sk) });
  return { givers: givers.sort((a, b) => a.since - b.since), complete };
}

/** True if some forks were not looked at, and others have left the list to make way for them. */
async function fill(context: Context, haul: Haul, task: LaneRef, max: number): Promise<boolean> {
  const { givers: all, complete } = await readGivers(context, task);
  const givers = [...all];
  while (givers.length && haul.items.length < max && !haul.closed && context.timeLeft() > RESERVE_MS) {
    const wanted = max - haul.items.length;
    const round = givers.splice(0, wanted);
    await inParallel(round, async (giver) => {
      if (await takeFrom(context, haul, giver, Math.floor(wanted / round.length))) givers.push(giver);
    });
  }
  return !complete && all.some(({ withdrawn }) => withdrawn);
}

export async function pull(context: Context, task: Lane, max: number, waitMs: number): Promise<Pulled[]> {
  const { clock } = context;
  const deadline = clock.now() + waitMs;
  const haul: Haul = { items: [], bytes: 0, closed: false };
  try {
    for (let pauseMs = 50; ; pauseMs = Math.min(500, pauseMs * 1.5)) {
      const unseen = await fill(context, haul, task.ref, max);
      const outOfTime = (clock.now() >= deadline && !unseen) || context.timeLeft() < RESERVE_MS;
      if (haul.items.length || haul.closed || outOfTime) break;
      if (!unseen) await clock.sleep(Math.min(pauseMs, deadline - clock.now()));
    }
  } catch (error) {
    // A fault must not keep back the deliveries that are claimed already.
    if (!haul.items.length) throw error;
    logFault(context, error, { namespace: task.ref.namespace, taskId: task.ref.taskId });
  }
  return haul.items.sort((a, b) => (a.place < b.place ? -1 : 1)).map(({ item }) => item);
}
