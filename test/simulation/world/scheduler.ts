import { MINUTE } from '../../../lib/model/time/duration.ts';
import type { Answer } from './tables.ts';
import type { World } from './world.ts';

/** EventBridge Scheduler's one-time schedules. */
export class Scheduler {
  readonly #world: World;
  readonly #schedules = new Map<string, { deleted: boolean }>();

  constructor(world: World) {
    this.#world = world;
  }

  create(name: string, { ScheduleExpression, Target }: any): Answer {
    const { timeline, faults, random, queues } = this.#world;
    if (this.#schedules.has(name)) return { status: 409, body: { __type: 'ConflictException' } };
    const schedule = { deleted: false };
    this.#schedules.set(name, schedule);
    const at = Date.parse(`${ScheduleExpression.slice('at('.length, -1)}Z`);
    const late = random.between(0, MINUTE) + (faults.strikes('scheduleLate', name) ? MINUTE : 0);
    const copies = faults.strikes('lostSchedule', name) ? 0 : faults.strikes('scheduleTwice', name) ? 2 : 1;
    timeline.after(at + late - timeline.now, () => {
      if (this.#schedules.get(name) === schedule) this.#schedules.delete(name);
      const queue = queues.find(({ arn }) => arn === Target.Arn)!;
      for (let sent = 0; sent < copies && !schedule.deleted; sent++) queue.send(Target.Input);
    });
    return { status: 200, body: {} };
  }

  delete(name: string): Answer {
    const schedule = this.#schedules.get(name);
    if (!schedule) return { status: 404, body: { __type: 'ResourceNotFoundException' } };
    this.#schedules.delete(name);
    schedule.deleted = !this.#world.faults.strikes('scheduleUndeleted', name);
    return { status: 200, body: {} };
  }
}
