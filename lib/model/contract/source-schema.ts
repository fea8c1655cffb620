/** A source's settings: who sends to it, and how their requests are verified and named. */
import * as z from 'zod';
import { MASK } from '../data/mask.ts';
import type { SecretReference } from '../deployment/declared.ts';
import { DAY, SECOND } from '../time/duration.ts';
import { faultAt, invalidFields } from './errors.ts';
import { choice, duration, text, validate } from './fields.ts';
import { pathSchema } from './path-schema.ts';
import { nullishFields, withoutNulls } from './request-schema.ts';
import { sendgridKey, standardKey } from './source-keys.ts';

const headerName = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[!#$%&'*+.^_`|~0-9a-z-]{1,128}$/, 'is not a valid header name');

const topicArn = z
  .string()
  .trim()
  .regex(
    /^arn:aws(-cn|-us-gov)?:sns:[a-z]{2}(-[a-z]+)+-\d+:\d{12}:[\w-]{1,256}$/,
    "must be a topic's ARN, such as arn:aws:sns:us-east-1:123456789012:orders",
  );

const secret = text(4096)
  .trim()
  .min(1, 'must not be blank')
  .refine((value) => value !== MASK, 'is a mask: send the real value, or leave it out to keep it');

const secrets = {
  secret: secret.describe(
    'The secret or key that requests are verified with. It does not read back, and a PUT that leaves it out keeps the stored secrets.',
  ),
  previousSecret: secret.describe('A second secret that is accepted too, while the provider changes over.'),
};

const options = {
  tolerance: duration(SECOND, 7 * DAY).describe(
    'How far a signed timestamp may be from now. The default is `5m`, and no limit for `sendgrid` and `sns`.',
  ),
  topicArns: z.array(topicArn).min(1).max(100).describe('The topics that an `sns` source accepts.'),
  header: headerName.describe(
    "The header that holds an `hmac` source's signature or a `token` source's secret. For `token`, the default is `Authorization`.",
  ),
  query: text(128).describe(
    "The query parameter that holds a `token` source's secret, in place of a header.",
  ),
  algorithm: choice(['sha1', 'sha256', 'sha384', 'sha512']).describe(
    "The hash of an `hmac` source's signature. The default is `sha256`.",
  ),
  encoding: choice(['hex', 'base64', 'base64url']).describe(
    "How an `hmac` source's signature is written. The default is `hex`.",
  ),
  prefix: z.string().max(128).describe("The text before an `hmac` source's signature, such as `sha256=`."),
  timestampHeader: headerName.describe(
    "The header that holds an `hmac` source's signed time, as epoch seconds, epoch milliseconds or ISO 8601.",
  ),
  signedPrefix: z
    .string()
    .max(128)
    .regex(/\{timestamp\}/, 'must hold {timestamp}')
    .describe(
      'What is signed before the body, where there is a `timestampHeader`. The default is `{timestamp}.` with its dot.',
    ),
  typePath: pathSchema.describe(
    "Where the body holds the event's type, which follows the source's id in the event's name.",
  ),
  typeHeader: headerName.describe("The header that holds the event's type, in place of `typePath`."),
  idPath: pathSchema.describe(
    "Where the body holds the sender's id for the event, by which duplicates are dropped.",
  ),
  idHeader: headerName.describe("The header that holds the sender's id for the event, in place of `idPath`."),
};

type Field = keyof typeof secrets | keyof typeof options;

const SECRETS = ['secret', 'previousSecret'] as const;
const NAMING = ['typePath', 'typeHeader', 'idPath', 'idHeader'] as const;
const SIGNING = ['header', 'algorithm', 'encoding', 'prefix', 'timestampHeader', 'signedPrefix'] as const;

const PROVIDER_FIELDS = {
  github: SECRETS,
  stripe: [...SECRETS, 'tolerance'],
  shopify: SECRETS,
  slack: [...SECRETS, 'tolerance'],
  twilio: SECRETS,
  sendgrid: [...SECRETS, 'tolerance'],
  telegram: SECRETS,
  standard: [...SECRETS, 'tolerance'],
  sns: ['topicArns', 'tolerance'],
  hmac: [...SECRETS, ...SIGNING, 'tolerance', ...NAMING],
  token: [...SECRETS, 'header', 'query', ...NAMING],
  none: NAMING,
} as const satisfies Record<string, readonly Field[]>;

export type ProviderName = keyof typeof PROVIDER_FIELDS;

const publicFields = {
  provider: choice(Object.keys(PROVIDER_FIELDS) as ProviderName[]).describe(
    'Who sends to the source, which decides how requests are verified and how their events are named.',
  ),
  ...nullishFields({
    description: z.string().max(2048).describe('A note on what the source is for.'),
    ...options,
  }),
};

export const publicSourceSchema = z.object({
  ...publicFields,
  hasPreviousSecret: z.boolean().describe('Whether a `previousSecret` is stored.'),
});

const fields = z.strictObject({
  ...publicFields,
  ...nullishFields(secrets),
  hasPreviousSecret: z
    .boolean()
    .nullish()
    .describe('This is ignored, so that what was read can be written back.'),
});

export type SourceSettings = z.output<typeof fields>;

type Fault = [field: Field, message: string];

function* fieldFaults(settings: SourceSettings): Generator<Fault> {
  const { provider } = settings;
  const given = withoutNulls(settings);
  const taken: readonly Field[] = PROVIDER_FIELDS[provider];
  for (const field of Object.keys({ ...secrets, ...options }) as Field[]) {
    const required =
      field === 'secret' || field === 'topicArns' || (field === 'header' && provider === 'hmac');
    if (!taken.includes(field)) {
      if (field in given) yield [field, `is not taken by the ${provider} provider`];
    } else if (required && !(field in given)) yield [field, `is required by the ${provider} provider`];
  }
}

function* combinationFaults(settings: SourceSettings): Generator<Fault> {
  for (const [one, other] of [
    ['header', 'query'],
    ['typePath', 'typeHeader'],
    ['idPath', 'idHeader'],
  ] as const) {
    if (settings[one] && settings[other]) yield [other, `cannot go with ${one}: choose one`];
  }
  for (const field of ['tolerance', 'signedPrefix'] as const) {
    if (settings.provider === 'hmac' && settings[field] && !settings.timestampHeader) {
      yield [field, 'needs a timestampHeader'];
    }
  }
  for (const field of ['typeHeader', 'idHeader'] as const) {
    const name = settings[field];
    if (name && (name === settings.header || /authorization|cookie/.test(name))) {
      yield [field, 'names a header that holds a credential, which would then be stored'];
    }
  }
}

export function* secretFaults(settings: SourceSettings): Generator<Fault> {
  for (const field of SECRETS) {
    const value = settings[field];
    const faults = faultAt(field, () => {
      if (value && settings.provider === 'standard') standardKey(value);
      if (value && settings.provider === 'sendgrid') sendgridKey(value);
    });
    for (const { message } of faults) yield [field, message];
  }
}

export const sourceSchema = fields.superRefine((settings, context) => {
  for (const faults of [fieldFaults, combinationFaults, secretFaults]) {
    for (const [field, message] of faults(settings))
      context.addIssue({ code: 'custom', path: [field], message });
  }
});

/** The secrets that a source keeps in Secrets Manager, and so not among its settings. */
export type SecretReferences = Partial<Record<(typeof SECRETS)[number], SecretReference>>;

/** Throws a 422 that names every bad field. */
export function readSource(input: unknown, references?: SecretReferences): SourceSettings {
  if (!references) return validate(sourceSchema, input);
  const settings = validate(fields, input);
  const whole = { ...settings, ...Object.fromEntries(Object.keys(references).map((name) => [name, MASK])) };
  const faults = [...fieldFaults(whole), ...combinationFaults(whole), ...secretFaults(settings)];
  if (faults.length) throw invalidFields(faults.map(([path, message]) => ({ path, message })));
  return settings;
}

export function publicSettings(settings: SourceSettings): z.output<typeof publicSourceSchema> {
  const { secret: _secret, previousSecret, ...rest } = withoutNulls(settings);
  return { ...rest, provider: settings.provider, hasPreviousSecret: previousSecret !== undefined };
}
