/** Both tables, on dynalite in memory. Its HTTP server is left out, and its indexes are made to lag. */
import { createRequire } from 'node:module';
import {
  INDEX,
  PARTITION_KEY,
  SORT_KEY,
  TABLE_INDEXES,
  TTL_ATTRIBUTE,
} from '../../../lib/model/stored/layout.ts';
import { DAY, HOUR, SECOND } from '../../../lib/model/time/duration.ts';
import type { World } from './world.ts';

const require = createRequire(import.meta.url);
const { checkTypes, checkValidations, toLowerFirst } = require('dynalite/validations');

export interface Answer {
  readonly status: number;
  readonly body: any;
}

function isRefusal(error: any): boolean {
  return error.body?.__type.endsWith('ConditionalCheckFailedException');
}

function keySchema(hash: string, range: string): object[] {
  return [
    { AttributeName: hash, KeyType: 'HASH' },
    { AttributeName: range, KeyType: 'RANGE' },
  ];
}

/** DynamoDB deletes an expired item when it gets round to it, and serves it until then. */
const EXPIRY_LATENESS_MS = [0, 0, HOUR, 3 * DAY];

export class Tables {
  readonly #world: World;
  readonly #store = require('dynalite/db').create({ createTableMs: 0 });
  /** The sweep time of each entry of the due index. */
  readonly #due = new Map<string, number>();
  /** When each index entry's latest change shows. Changes of one entry keep their order. */
  readonly #shownAt = new Map<string, number>();
  /** When each item that has been given a time to live is deleted, if it still has that one. */
  readonly #expiries = new Map<string, { at: number; deletion: object }>();

  constructor(world: World) {
    this.#world = world;
    const { getIndexDb } = this.#store;
    this.#store.getIndexDb = (type: string, table: string, name: string) =>
      this.#lagging(getIndexDb(type, table, name), name);
  }

  get nextSweepAt(): number {
    return Math.min(...this.#due.values());
  }

  async create(): Promise<void> {
    for (const [TableName, indexes] of Object.entries(TABLE_INDEXES)) {
      const types = new Map<string, string>([PARTITION_KEY, SORT_KEY].map((name) => [name, 'S']));
      for (const { partitionKey, sortKey, sortType } of indexes)
        types.set(partitionKey, 'S').set(sortKey, sortType);
      await this.#call('CreateTable', {
        TableName,
        BillingMode: 'PAY_PER_REQUEST',
        KeySchema: keySchema(PARTITION_KEY, SORT_KEY),
        AttributeDefinitions: [...types].map(([AttributeName, AttributeType]) => ({
          AttributeName,
          AttributeType,
        })),
        GlobalSecondaryIndexes: indexes.map(({ name, partitionKey, sortKey }) => ({
          IndexName: name,
          KeySchema: keySchema(partitionKey, sortKey),
          Projection: { ProjectionType: 'KEYS_ONLY' },
        })),
      });
    }
  }

  async serve(action: string, input: any): Promise<Answer> {
    await this.#expire();
    try {
      const left = action.startsWith('Batch') ? this.#leaveUnprocessed(input.RequestItems) : {};
      const output = await this.#call(action, input);
      this.#noteExpiries(action, input);
      for (const write of action === 'BatchWriteItem' ? Object.values(input.RequestItems).flat() : [])
        this.#world.handled.noteWrite(write);
      return { status: 200, body: { ...output, ...left } };
    } catch (error: any) {
      if (!isRefusal(error)) {
        throw new Error(`DynamoDB refused ${action}: ${error.body?.message ?? error}`, { cause: error });
      }
      return { status: error.statusCode, body: error.body };
    }
  }

  #call(action: string, input: object): Promise<object> {
    const name = toLowerFirst(action);
    const { types, custom } = require(`dynalite/validations/${name}`);
    const checked = checkTypes(input, types);
    checkValidations(checked, types, custom, this.#store);
    return new Promise((resolve, reject) => {
      const done = (error: unknown, output: object): void => (error ? reject(error) : resolve(output));
      require(`dynalite/actions/${name}`)(this.#store, checked, done);
    });
  }

  #noteExpiries(action: string, input: any): void {
    const note = (TableName: string, { pk, sk }: any, ttl: { N: string } | undefined): void => {
      if (!ttl) return;
      const deletion = {
        TableName,
        Key: { pk, sk },
        ConditionExpression: '#ttl = :ttl',
        ExpressionAttributeNames: { '#ttl': TTL_ATTRIBUTE },
        ExpressionAttributeValues: { ':ttl': ttl },
      };
      const at = Number(ttl.N) * SECOND + this.#world.random.pick(EXPIRY_LATENESS_MS);
      this.#expiries.set(`${pk.S} ${sk.S}`, { at, deletion });
    };
    if (action === 'PutItem') note(input.TableName, input.Item, input.Item[TTL_ATTRIBUTE]);
    if (action === 'UpdateItem') {
      const [, value = ''] = /#ttl = (?:if_not_exists\(#ttl, )?(:\w+)/.exec(input.UpdateExpression) ?? [];
      note(input.TableName, input.Key, input.ExpressionAttributeValues?.[value]);
    }
    for (const [table, writes] of action === 'BatchWriteItem'
      ? Object.entries<any[]>(input.RequestItems)
      : [])
      for (const { PutRequest } of writes)
        if (PutRequest) note(table, PutRequest.Item, PutRequest.Item[TTL_ATTRIBUTE]);
  }

  /** Done when somebody next looks, so that an item's long life does not keep the run going. */
  async #expire(): Promise<void> {
    for (const [key, { at, deletion }] of this.#expiries) {
      if (at > this.#world.timeline.now) continue;
      this.#expiries.delete(key);
      await this.#call('DeleteItem', deletion).then(
        () => this.#world.timeline.note(`EXPIRED ${key}`),
        (error) => isRefusal(error) || Promise.reject(error),
      );
    }
  }

  /** Takes all but the first item of a table out of a batch. */
  #leaveUnprocessed(requests: Record<string, any>): object {
    const [table, own] = this.#world.random.pick(Object.entries(requests));
    const list = own.Keys ?? own;
    if (list.length < 2 || !this.#world.faults.strikes('unprocessed', table)) return {};
    const left = list.splice(1);
    return own.Keys
      ? { UnprocessedKeys: { [table]: { Keys: left } } }
      : { UnprocessedItems: { [table]: left } };
  }

  #lagging(index: any, name: string): object {
    const { timeline, faults, random } = this.#world;
    const change = (key: string, entry: any, done: () => void): void => {
      const apply = (then: () => void): void => {
        if (name === INDEX.due.name) {
          if (entry) this.#due.set(key, Number(entry[INDEX.due.sortKey].N));
          else this.#due.delete(key);
        }
        if (entry) index.put(key, entry, then);
        else index.del(key, then);
      };
      const lag = faults.strikes('indexLag') ? random.pick([200, 3000, 70_000]) : 0;
      const before = this.#shownAt.get(name + key) ?? -Infinity;
      if (!lag && before < timeline.now) return apply(done);
      const shownAt = Math.max(before, timeline.now + lag);
      this.#shownAt.set(name + key, shownAt);
      timeline.after(shownAt - timeline.now, () => new Promise<void>(apply));
      done();
    };
    return { ...index, put: change, del: (key: string, done: () => void) => change(key, undefined, done) };
  }
}
