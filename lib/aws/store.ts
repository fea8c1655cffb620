import { ConditionalCheckFailedException } from '@aws-sdk/client-dynamodb';
import { DeleteCommand, PutCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import DataLoader from 'dataloader';
import { randomToken } from '../model/stored/ids.ts';
import { indexAttributes } from '../model/stored/indexing.ts';
import { keyOf } from '../model/stored/keys.ts';
import { FORMAT } from '../model/stored/layout.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import { readBatch, type Write, writeBatch } from './batches.ts';
import {
  allOf,
  type Condition,
  type Merge,
  placeholders,
  stillAsIn,
  type Update,
  updateOf,
} from './expressions.ts';
import { isExpired, keyText, tableOf, toRow, ttlAt } from './items.ts';
import type { Runtime } from './runtime.ts';

/** Returned inside `contend` when a conditional write lost, to have the step read and decide again. */
export const CONFLICT = Symbol('conflict');

const MAX_CONFLICTS = 25;

async function unlessRefused<T>(write: Promise<T>): Promise<T | undefined> {
  try {
    return await write;
  } catch (error) {
    if (error instanceof ConditionalCheckFailedException) return undefined;
    throw error;
  }
}

/** Both tables, for one invocation. Reads, and unconditional writes, made in the same tick share a request. */
export class Store {
  readonly #runtime: Runtime;
  readonly #reads: DataLoader<Key, Row | undefined>;
  readonly #writes: DataLoader<Write, undefined>;
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#reads = new DataLoader((keys) => readBatch(runtime, keys), { cache: false, maxBatchSize: 100 });
    this.#writes = new DataLoader((writes) => writeBatch(runtime, writes), {
      cache: false,
      maxBatchSize: 25,
    });
  }

  /** Consistent. An expired item is absent. */
  async get<T extends Row>(key: Key): Promise<T | undefined> {
    const row = await this.#reads.load(key);
    return row && !isExpired(row, this.#runtime.clock.now()) ? (row as T) : undefined;
  }

  /**
   * Writes `next` if the item is still `previous` (or still absent), and otherwise answers undefined.
   * The condition also accepts our own new `rev`, so the SDK can repeat a write that had succeeded.
   */
  async save<T extends Row>(previous: T | undefined, next: T): Promise<T | undefined> {
    const row = { ...this.#stored(next, previous), rev: randomToken() };
    const { condition, values } = this.#replaces(previous, row.rev);
    const command = new PutCommand({
      TableName: tableOf(this.#runtime.config, next.pk),
      Item: row,
      ConditionExpression: condition,
      ...placeholders(condition, values),
    });
    return (await unlessRefused(this.#runtime.clients.dynamo.send(command))) && row;
  }

  /**
   * Like `save`, but writes only the attributes given, so that it keeps what `update` and `merge` have changed
   * meanwhile. Those named in `unchanged` must not be among that.
   */
  async amend<T extends Row>(
    previous: T | undefined,
    { pk, sk, ...changes }: Partial<T> & Key,
    unchanged: readonly (keyof T & string)[] = [],
  ): Promise<boolean> {
    const rev = randomToken();
    const next = { ...previous, ...changes, pk, sk };
    const indexed = 'dueAt' in changes && indexAttributes(next, previous, this.#runtime.clock.now());
    const expected = allOf([this.#replaces(previous, rev), ...stillAsIn(previous, unchanged)]);
    return (await this.merge(next, { set: { ...changes, ...indexed, rev }, ...expected })) !== undefined;
  }

  /** Deletes the item unless it has been saved again, or one of the `unchanged` attributes differs. */
  async remove<T extends Row>(row: T, unchanged: readonly (keyof T & string)[] = []): Promise<boolean> {
    const same = allOf(stillAsIn(row, ['rev', ...unchanged]));
    const condition = `${same.condition} OR attribute_not_exists(#pk)`;
    const command = new DeleteCommand({
      TableName: tableOf(this.#runtime.config, row.pk),
      Key: keyOf(row),
      ConditionExpression: condition,
      ...placeholders(condition, same.values),
    });
    return (await unlessRefused(this.#runtime.clients.dynamo.send(command))) !== undefined;
  }

  /** For items that never change, or whose last writer may win. */
  async put<T extends Row>(row: T): Promise<void> {
    await this.#writes.load({ pk: row.pk, sk: row.sk, item: this.#stored(row, undefined) });
  }

  async delete({ pk, sk }: Key): Promise<void> {
    await this.#writes.load({ pk, sk });
  }

  /** Changes some attributes and leaves `rev` alone. Answers undefined if the condition fails. */
  async update<T extends Row>(key: Key, { expression, condition, values }: Update): Promise<T | undefined> {
    const command = new UpdateCommand({
      TableName: tableOf(this.#runtime.config, key.pk),
      Key: keyOf(key),
      UpdateExpression: expression,
      ConditionExpression: condition,
      ...placeholders(`${expression} ${condition ?? ''}`, values),
      ReturnValues: 'ALL_NEW',
    });
    const reply = await unlessRefused(this.#runtime.clients.dynamo.send(command));
    return reply?.Attributes && (toRow(reply.Attributes) as T);
  }

  /** An `update` that names its changes instead of spelling them out. */
  merge<T extends Row>(key: Key, changes: Merge): Promise<T | undefined> {
    return this.update<T>(key, updateOf(changes));
  }

  async expire(key: Key, time: number): Promise<void> {
    await this.merge(key, { set: { ttl: ttlAt(time) }, condition: 'attribute_exists(#pk)' });
  }

  /**
   * Runs a read-decide-write step on one item until its write wins. Steps of this invocation on the same
   * item take turns, so a step must not contend for its own item again. `fresh` is false the first time
   * unless the step had to wait, and tells it whether rows read beforehand are worth trying.
   */
  contend<T>(key: Key, step: (fresh: boolean) => Promise<T | typeof CONFLICT>): Promise<T> {
    const name = keyText(key);
    const before = this.#turns.get(name);
    const run = async (): Promise<T> => {
      for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
        const result = await step(conflicts > 0 || before !== undefined);
        if (result !== CONFLICT) return result;
        if (conflicts) await this.#runtime.clock.sleep(Math.random() * Math.min(400, 5 * 2 ** conflicts));
      }
      throw new Error(`Gave up on ${key.pk} after ${MAX_CONFLICTS} conflicting writes`);
    };
    const turn = before ? before.then(run, run) : run();
    this.#turns.set(name, turn);
    return turn;
  }

  #replaces(previous: Row | undefined, rev: string): Condition {
    if (previous) return { condition: 'rev IN (:old, :new)', values: { ':old': previous.rev, ':new': rev } };
    return {
      condition: 'attribute_not_exists(pk) OR rev = :new OR #ttl <= :now',
      values: { ':new': rev, ':now': Math.floor(this.#runtime.clock.now() / 1000) },
    };
  }

  #stored<T extends Row>(row: T, previous: T | undefined): T {
    return { ...row, ...indexAttributes(row, previous, this.#runtime.clock.now()), v: row.v ?? FORMAT.first };
  }
}
