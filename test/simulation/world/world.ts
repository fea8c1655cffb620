/** One seed's AWS. */
import type { Environment } from '../../../lib/model/deployment/functions.ts';
import { DAY, MINUTE } from '../../../lib/model/time/duration.ts';
import type { CallerRequest, CallerResponse } from '../../../lib/model/contract/plugins.ts';
import type { Plan } from '../plan/plan.ts';
import { Faults } from './faults.ts';
import { Pool } from './functions.ts';
import { Handled } from './handled.ts';
import type { Instance } from './instance.ts';
import { Queue } from './queue.ts';
import { Random, seedProcess } from './random.ts';
import { replaceThreads, RULE } from './rule-threads.ts';
import { Services } from './services.ts';
import { Tables } from './tables.ts';
import { START, Timeline } from './timeline.ts';

/** Past the sweeper's longest likely back-off, and short of the log retention. */
const PATIENCE_MS = 10 * DAY;

export class World {
  readonly timeline = new Timeline();
  readonly random: Random;
  readonly faults: Faults;
  readonly tables: Tables;
  readonly services: Services;
  readonly api: Pool;
  readonly queues: readonly [events: Queue, deliveries: Queue, direct: Queue];
  readonly handled = new Handled(this.timeline);
  /** Some function has died, or has logged a fault that it could not get past. */
  gaveUp = false;
  /** Failures of the functions that no fault explains. */
  readonly errors: string[] = [];
  /** Where the delivery function's requests go. */
  send!: (from: Instance, request: CallerRequest) => Promise<CallerResponse>;
  readonly sweeps: boolean;
  readonly #sweeper: Pool;
  readonly #horizon: number;
  readonly #shortPath: boolean;

  /** Nothing that the users set up is due long after `busyUntil`. */
  constructor(seed: number, plan: Plan, busyUntil: number) {
    this.#horizon = busyUntil + PATIENCE_MS;
    seedProcess(seed);
    replaceThreads(this);
    this.random = new Random(seed, 'world');
    this.faults = new Faults(seed, this.timeline, plan);
    // The sweeper would cover up a wake-up that the engine itself had lost. But over weeks it has to renew bodies.
    this.sweeps = !this.faults.mild || busyUntil > START + PATIENCE_MS;
    this.tables = new Tables(this);
    this.services = new Services(this);
    this.api = new Pool(this, 'api');
    this.#sweeper = new Pool(this, 'sweeper');
    this.#shortPath = plan.shortPath;
    const delivery = new Pool(this, 'delivery');
    this.queues = [
      new Queue(this, 'events', new Pool(this, 'trigger')),
      new Queue(this, 'deliveries', delivery),
      new Queue(this, 'direct', delivery),
    ];
  }

  get variables(): Record<keyof Environment, string> {
    const [events, deliveries, direct] = this.queues;
    return {
      TASKS_TABLE: 'tasks',
      LOGS_TABLE: 'logs',
      BODY_BUCKET: 'bodies',
      EVENTS_QUEUE_URL: events.url,
      DELIVERIES_QUEUE_URL: deliveries.url,
      DIRECT_QUEUE_URL: direct.url,
      SCHEDULE_GROUP: 'timers',
      SCHEDULER_ROLE_ARN: 'scheduler-role',
      SCHEDULER_DLQ_ARN: 'arn:aws:sqs:us-east-1:000000000000:scheduler-dead-letters',
      NOTIFICATIONS_TOPIC_ARN: 'notifications',
      ROOT_KEY_SECRET_ARN: 'root-key',
      API_URL: 'https://api.invalid',
      DEPLOYMENT: 'simulation',
      LOG_RETENTION_DAYS: '30',
      MAX_ERRORS: '0',
      MAX_CONCURRENCY: '5',
      SHORT_PATH: String(this.#shortPath),
      ALLOW_PRIVATE_URLS: 'true',
      RULES: RULE,
      HAS_CALLER: 'false',
    };
  }

  /** Does `work`, and goes on until all is quiet. */
  run<T>(work: () => Promise<T>): Promise<T> {
    if (this.sweeps) this.timeline.after(this.random.between(0, MINUTE), () => this.#eachMinute());
    return this.timeline.run(work);
  }

  /** A sweep that would find nothing is left out, since it costs 32 queries. */
  #eachMinute(): void {
    const { timeline, tables } = this;
    if (timeline.now > this.#horizon) throw new Error('Promise 8: some work is still due after ten days');
    if (tables.nextSweepAt <= timeline.now) void this.#sweeper.invoke({}, 'sweep');
    const nextAt = Math.min(
      timeline.nextStepAt,
      tables.nextSweepAt < this.#horizon + DAY ? tables.nextSweepAt : Infinity,
    );
    const minutes = Math.max(1, Math.ceil((nextAt - timeline.now) / MINUTE));
    if (minutes < Infinity) timeline.after(minutes * MINUTE, () => this.#eachMinute());
  }
}
