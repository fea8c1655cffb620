import { GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { BadValue } from '../model/contract/errors.ts';
import type { ClientSettings } from './client-settings.ts';

export interface StoredObject {
  readonly bytes: Uint8Array;
  readonly writtenAt: number;
}

export interface Bucket {
  put(bucket: string, key: string, object: StoredObject): Promise<void>;
  /** Throws a BadValue for an object that is gone, which no retry will bring back. */
  get(bucket: string, key: string): Promise<StoredObject>;
}

/** The client's own timeout ends when the headers arrive; this one covers the body too. */
const DOWNLOAD_TIMEOUT_MS = 15_000;

export function connect(settings: ClientSettings): Bucket {
  const client = new S3Client(settings);
  return {
    async put(Bucket, Key, { bytes, writtenAt }) {
      await client.send(
        new PutObjectCommand({ Bucket, Key, Body: bytes, Metadata: { written: String(writtenAt) } }),
      );
    },
    async get(Bucket, Key) {
      const abortSignal = AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS);
      const { Body, Metadata } = await client
        .send(new GetObjectCommand({ Bucket, Key }), { abortSignal })
        .catch((error: unknown) => {
          throw error instanceof NoSuchKey ? new BadValue('The body is no longer in the bucket') : error;
        });
      if (!Body) throw new Error(`S3 sent no content for ${Key}`);
      return { bytes: await Body.transformToByteArray(), writtenAt: Number(Metadata?.written ?? 0) };
    },
  };
}
