import { ConditionalCheckFailedException } from '@aws-sdk/client-dynamodb';
import { DeleteCommand, PutCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import DataLoader from 'dataloader';
import { randomToken } from '../model/stored/ids.ts';
import { indexAttributes } from '../model/stored/indexing.ts';
import { keyOf } from '../model/stored/keys.ts';
import { FORMAT } from '../model/stored/layout.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import { readBatch, type Write, writeBatch } from './batches.ts';
import { isExpired, keyText, tableOf, toRow, ttlAt } from './items.ts';
import type { Runtime } from './runtime.ts';

/** Returned inside `contend` when a conditional write lost, to have the step read and decide again. */
export const CONFLICT = Symbol('conflict');

const MAX_CONFLICTS = 25;

export interface Update {
  /** `#name` stands for the attribute `name`. */
  readonly expression: string;
  readonly condition?: string;
  readonly values: Record<string, unknown>;
}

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
    const now = this.#runtime.clock.now();
    const row = { ...this.#stored(next, previous), rev: randomToken() };
    const expected = previous
      ? { ConditionExpression: 'rev IN (:old, :new)', values: { ':old': previous.rev } }
      : {
          ConditionExpression: 'attribute_not_exists(pk) OR rev = :new OR #ttl <= :now',
          ExpressionAttributeNames: { '#ttl': 'ttl' },
          values: { ':now': Math.floor(now / 1000) },
        };
    const { values, ...condition } = expected;
    const command = new PutCommand({
      TableName: tableOf(this.#runtime.config, next.pk),
      Item: row,
      ...condition,
      ExpressionAttributeValues: { ...values, ':new': row.rev },
    });
    return (await unlessRefused(this.#runtime.clients.dynamo.send(command))) && row;
  }

  /** Deletes the item unless it has changed. */
  async remove(row: Row): Promise<boolean> {
    const command = new DeleteCommand({
      TableName: tableOf(this.#runtime.config, row.pk),
      Key: keyOf(row),
      ConditionExpression: 'rev = :old OR attribute_not_exists(pk)',
      ExpressionAttributeValues: { ':old': row.rev },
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
    const names = `${expression} ${condition ?? ''}`.match(/#\w+/g) ?? [];
    const command = new UpdateCommand({
      TableName: tableOf(this.#runtime.config, key.pk),
      Key: keyOf(key),
      UpdateExpression: expression,
      ConditionExpression: condition,
      ExpressionAttributeNames: Object.fromEntries(names.map((name) => [name, name.slice(1)])),
      ExpressionAttributeValues: values,
      ReturnValues: 'ALL_NEW',
    });
    const reply = await unlessRefused(this.#runtime.clients.dynamo.send(command));
    return reply?.Attributes && (toRow(reply.Attributes) as T);
  }

  async expire(key: Key, time: number): Promise<void> {
    const values = { ':ttl': ttlAt(time) };
    await this.update(key, { expression: 'SET #ttl = :ttl', condition: 'attribute_exists(#pk)', values });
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

  #stored<T extends Row>(row: T, previous: T | undefined): T {
    return { ...row, ...indexAttributes(row, previous, this.#runtime.clock.now()), v: row.v ?? FORMAT.first };
  }
}
