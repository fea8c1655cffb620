import { EventEmitter } from 'node:events';
import type { OutgoingHttpHeaders, Server } from 'node:http';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import type { Reply } from '../http.ts';
import type { AwsRequest } from './protocol.ts';

type Done = (error?: Error | null) => void;
type Write = { type: 'put'; key: string; value: unknown } | { type: 'del'; key: string };

/** dynalite's LevelDB handle, to which it adds callbacks. */
interface Level {
  open(): Promise<void>;
  close(done: Done): void;
  get(key: string, done: (error: unknown, value?: unknown) => void): void;
  getSync(key: string): unknown;
  put(key: string, value: unknown, done: Done): void;
  del(key: string, done: Done): void;
  batch(writes: Write[], done: Done): void;
  values(options: unknown): { close(): Promise<void> };
}

type Found = (error: unknown, table?: { readonly TableStatus: string }) => void;

interface Store {
  readonly db: Level;
  getTable(name: string, ...rest: [Found] | [boolean, Found]): void;
}

export interface Dynalite extends AsyncDisposable {
  readonly serve: (request: AwsRequest) => Promise<Reply>;
  /** Drops a table's description, which `DeleteTable` refuses to do while the table is being made. */
  forgetTable(name: string): Promise<void>;
}

const require = createRequire(import.meta.url);

/** dynalite on disk, called without a socket. */
export async function openDynalite(path: string): Promise<Dynalite> {
  const { server, store } = create(path);
  const { db: level } = store;
  await level.open();
  writeAtomically(level, rememberTables(store));
  closeIterators(level);
  readInThread(level);
  return {
    serve: ({ method, url, headers, body }) =>
      new Promise((resolve) => {
        const request = Object.assign(new EventEmitter(), { method, url, headers });
        const replyHeaders: OutgoingHttpHeaders = {};
        const response = {
          statusCode: 200,
          setHeader: (name: string, value: string): unknown => (replyHeaders[name] = value),
          end: (text = ''): void =>
            resolve({ status: response.statusCode, headers: replyHeaders, body: text }),
        };
        server.emit('request', request, response);
        request.emit('data', body);
        request.emit('end');
      }),
    forgetTable: (name) => promisify(level.del.bind(level))(`table~${name}`),
    [Symbol.asyncDispose]: () => new Promise((resolve) => level.close(() => resolve())),
  };
}

/** dynalite does not hand out its store, so this catches it as it is made. */
function create(path: string): { server: Server; store: Store } {
  const dynalite = require('dynalite') as (options: object) => Server;
  const stores = require('dynalite/db') as { create: (options: object) => Store };
  const options = { path, createTableMs: 0 };
  const original = stores.create;
  const store = original(options);
  stores.create = (): typeof store => store;
  try {
    return { server: dynalite(options), store };
  } finally {
    stores.create = original;
  }
}

/**
 * dynalite deletes an item's old index entries, puts its new ones and then writes the item. A kill in
 * between would take a waiting item out of the due index for good. Index writes are therefore held and
 * reported done at once, which brings the item's own write in the same tick, and all go in one batch.
 */
function writeAtomically(level: Level, tables: Map<string, unknown>): void {
  const held: Write[] = [];
  const write = (operation: Write, done: Done): void => {
    held.push(operation);
    if (operation.key.startsWith('index-')) return done();
    level.batch(held.splice(0), (error) => {
      if (operation.key.startsWith('table~')) tables.clear();
      done(error);
    });
  };
  level.put = (key, value, done): void => write({ type: 'put', key, value }, done);
  level.del = (key, done): void => write({ type: 'del', key }, done);
}

/** Every call would read and parse its table's description anew. Whoever changes one must clear the result. */
function rememberTables(store: Store): Map<string, unknown> {
  const tables = new Map<string, Parameters<Found>[1]>();
  const getTable = store.getTable.bind(store);
  store.getTable = (name, ...rest): void => {
    // The calls that change a table ask with a flag, and so get a copy of their own.
    if (rest.length === 2) return getTable(name, ...rest);
    const [done] = rest;
    const known = tables.get(name);
    if (known) return queueMicrotask(() => done(null, known));
    getTable(name, (error, table) => {
      if (table?.TableStatus === 'ACTIVE') tables.set(name, table);
      done(error, table);
    });
  };
  return tables;
}

/** dynalite ends an iterator only through `return`, which Level's lack, so each query would leak a snapshot. */
function closeIterators(level: Level): void {
  const values = level.values.bind(level);
  level.values = (options): ReturnType<Level['values']> => {
    const iterator = values(options);
    return Object.assign(iterator, { return: () => iterator.close() });
  };
}

/** Handing a read to the thread pool and back costs several times what the read does. */
function readInThread(level: Level): void {
  level.get = (key, done): void =>
    void Promise.try(() => level.getSync(key)).then((value) => done(null, value), done);
}
