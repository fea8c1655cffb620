import type { Provider, SourceInput } from '../../../client/index.ts';

export type SourceField = Exclude<keyof SourceInput, 'provider' | 'description'>;

export const FIELD_LABELS: Readonly<Record<SourceField, string>> = {
  secret: 'Secret',
  previousSecret: 'Previous secret',
  tolerance: 'Tolerance',
  topicArns: 'Topic ARNs',
  header: 'Header',
  query: 'Query parameter',
  algorithm: 'Algorithm',
  encoding: 'Encoding',
  prefix: 'Signature prefix',
  timestampHeader: 'Timestamp header',
  signedPrefix: 'Signed prefix',
  typePath: 'Type path',
  typeHeader: 'Type header',
  idPath: 'Id path',
  idHeader: 'Id header',
};

const SECRETS = ['secret', 'previousSecret'] as const;
const TIMED = [...SECRETS, 'tolerance'] as const;
const NAMING = ['typePath', 'typeHeader', 'idPath', 'idHeader'] as const;
const SIGNING = ['header', 'algorithm', 'encoding', 'prefix', 'timestampHeader', 'signedPrefix'] as const;

export const PROVIDERS: Readonly<
  Record<Provider, { readonly label: string; readonly fields: readonly SourceField[] }>
> = {
  stripe: { label: 'Stripe', fields: TIMED },
  github: { label: 'GitHub', fields: SECRETS },
  shopify: { label: 'Shopify', fields: SECRETS },
  slack: { label: 'Slack', fields: TIMED },
  twilio: { label: 'Twilio', fields: SECRETS },
  sendgrid: { label: 'SendGrid', fields: TIMED },
  telegram: { label: 'Telegram', fields: SECRETS },
  standard: { label: 'Standard Webhooks', fields: TIMED },
  sns: { label: 'Amazon SNS', fields: ['topicArns', 'tolerance'] },
  hmac: { label: 'Any HMAC signature', fields: [...TIMED, ...SIGNING, ...NAMING] },
  token: { label: 'A shared token', fields: [...SECRETS, 'header', 'query', ...NAMING] },
  none: { label: 'No verification', fields: NAMING },
};
