import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { SQSClient } from '@aws-sdk/client-sqs';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import type { ClientSettings } from './client-settings.ts';
import { Sha256 } from './sha256.ts';

/** The SDK has no timeout of its own. Three tries of 5 s end well inside the shortest function's 29 s. */
const DEFAULTS: ClientSettings = {
  maxAttempts: 3,
  cacheMiddleware: true,
  requestHandler: { requestTimeout: 5000, throwOnRequestTimeout: true },
};

function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => (loaded ??= load());
}

/** The clients that most invocations never use are loaded on first use, to keep cold starts short. */
export class Clients {
  readonly #settings: ClientSettings;
  /** Without our defaults, for clients that need others. */
  readonly given: ClientSettings;
  readonly dynamo: DynamoDBDocumentClient;
  readonly sqs: SQSClient;
  readonly bucket = lazy(async () => (await import('./bucket.ts')).connect(this.#settings));
  readonly scheduler = lazy(async () => (await import('./scheduler.ts')).connect(this.#settings));
  readonly topics = lazy(async () => (await import('./topics.ts')).connect(this.#settings));
  readonly secrets = lazy(async () => (await import('./secrets.ts')).connect(this.#settings));

  constructor(settings: ClientSettings = {}) {
    this.given = settings;
    this.#settings = { ...DEFAULTS, ...settings };
    const busy = { ...this.#settings, sha256: Sha256 };
    // The document client adds its middleware to each command, and so refuses a cached stack.
    this.dynamo = DynamoDBDocumentClient.from(new DynamoDBClient({ ...busy, cacheMiddleware: false }), {
      marshallOptions: { removeUndefinedValues: true },
    });
    this.sqs = new SQSClient({ ...busy, useQueueUrlAsEndpoint: false });
  }
}
