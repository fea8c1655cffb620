/** Sources, keys and namespaces. */
import type { Role } from '../../model/contract/status.ts';
import type { Duration, HeaderMap, Named, Optional, Path } from './common.ts';

export type Provider =
  | 'github'
  | 'stripe'
  | 'shopify'
  | 'slack'
  | 'twilio'
  | 'sendgrid'
  | 'telegram'
  | 'standard'
  | 'sns'
  | 'hmac'
  | 'token'
  | 'none';

interface SourceOptions {
  description: string;
  /** How old a signed timestamp may be. */
  tolerance: Duration;
  /** For `sns`. */
  topicArns: readonly string[];
  /** For `hmac` and `token`. */
  header: string;
  /** For `token`. */
  query: string;
  algorithm: 'sha1' | 'sha256' | 'sha384' | 'sha512';
  encoding: 'hex' | 'base64' | 'base64url';
  prefix: string;
  timestampHeader: string;
  /** What is signed before the body, holding `{timestamp}`. */
  signedPrefix: string;
  typePath: Path;
  typeHeader: string;
  idPath: Path;
  idHeader: string;
}

export interface SourceInput extends Optional<SourceOptions> {
  provider: Provider;
  /** Does not read back. Left out, the stored secrets stay. */
  secret?: string | null | undefined;
  previousSecret?: string | null | undefined;
}

export interface Source extends Named, Optional<SourceOptions> {
  provider: Provider;
  /** Give this to the provider. */
  url: string;
  hasPreviousSecret: boolean;
  createdAt: string;
  updatedAt: string;
  lastRejection: { at: string; reason: string } | null;
}

/** A request as a provider would make it. */
export interface SourceRequest extends Named {
  /** @default POST */
  method?: 'POST' | 'PUT' | 'PATCH' | 'GET' | undefined;
  headers?: HeaderMap | undefined;
  query?: Record<string, string> | undefined;
  body?: string | Uint8Array | undefined;
}

export interface ApiKey {
  id: string;
  role: Role;
  description: string | null;
  createdAt: string;
}

export interface NewApiKey extends ApiKey {
  /** Shown this once. */
  key: string;
}

export interface Namespace {
  id: string;
  createdAt: string;
}
