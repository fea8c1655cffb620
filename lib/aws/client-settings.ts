import type { DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';

/** What every SDK client is made with. */
export type ClientSettings = Pick<
  DynamoDBClientConfig,
  'region' | 'credentials' | 'requestHandler' | 'maxAttempts' | 'cacheMiddleware'
> & { endpoint?: string };
