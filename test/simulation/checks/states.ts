/** What a lane can have been like at a given time. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { Definition } from '../plan/definitions.ts';
import type { Change } from '../workload/users.ts';
import type { Lane } from './history.ts';

export interface State {
  /** The earliest and the latest that it can have been in force. */
  readonly from: number;
  readonly to: number;
  readonly active: boolean;
  /** The earliest that the task can have been made or enabled. */
  readonly since: number;
  readonly definition: Definition;
  /** What the owner has done to the fork itself. */
  readonly disabled?: boolean;
  readonly patched?: boolean;
}

export function isStop({ verb }: Change): boolean {
  return verb === 'disable' || verb === 'delete';
}

/** `own` are the changes that the fork has had, and keeps. */
function withOwn(task: State, own: Change[]): State {
  const disabled = own.findLast(({ verb }) => verb !== 'patch')?.verb === 'disable';
  const definition = Object.assign({}, task.definition, ...own.map(({ fields }) => fields));
  return {
    ...task,
    active: task.active && !disabled,
    definition,
    disabled,
    patched: own.some(({ fields }) => fields),
  };
}

/** The owner's `forkOverwrite` drops the changes that the fork has had until then. A `send` key's does not. */
function afterOverwrites({ passes, forkId }: Lane, task: State, own: Change[]): State[] {
  const overwrites = passes.filter((pass) => pass.overwrite === 'owner' && pass.forkId === forkId);
  return own.flatMap((change, index) =>
    overwrites
      .filter(({ sentAt, processedAt }) => processedAt >= change.sentAt && sentAt <= task.to)
      .map(({ sentAt }) => withOwn({ ...task, from: Math.max(task.from, sentAt) }, own.slice(index + 1))),
  );
}

export function statesOf(lane: Lane): State[] {
  const { changes } = lane;
  const states: State[] = [
    { from: -Infinity, to: changes[0]!.ackedAt, active: false, since: 0, definition: {} },
  ];
  let [active, since, own] = [false, 0, [] as Change[]];
  for (const [index, change] of changes.entries()) {
    const { verb, forkId, sentAt, definition } = change;
    if (verb === 'delete') own = [];
    else if (forkId) own = [...own, change];
    if (!forkId && isStop(change)) active = false;
    else if (!forkId && !active) [active, since] = [true, sentAt];
    const task = { from: sentAt, to: changes[index + 1]?.ackedAt ?? Infinity, active, since, definition };
    states.push(withOwn(task, own), ...afterOverwrites(lane, task, own));
  }
  return states;
}

export function statesDuring(lane: Lane, from: number, to: number): State[] {
  return statesOf(lane).filter((state) => state.from <= to && state.to >= from);
}

export function stoppedDuring({ changes }: Lane, from: number, to = Infinity): boolean {
  return changes.some((change) => isStop(change) && change.sentAt <= to && change.ackedAt >= from);
}

export function inWindow({ noBefore, noAfter }: Definition, time: number): boolean {
  return !(time < Date.parse(noBefore)) && !(time > Date.parse(noAfter));
}

export function delayMs({ eventDelayValue = 0 }: Definition): number {
  return eventDelayValue * SECOND;
}
