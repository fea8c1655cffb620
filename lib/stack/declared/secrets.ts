/** Takes the secrets out of an app's settings, so that the template holds only their names. */
import { Stack, Token } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { PlacedSecret } from '../../model/deployment/declared.ts';
import type { SecretOptions, SecretText } from './types.ts';

export interface FoundSecret extends SecretOptions, Pick<PlacedSecret, 'field' | 'header'> {}

/** Not instanceof: a linked package can see another copy of aws-cdk-lib than the app does. */
function optionsOf(value: unknown): SecretOptions | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const given = value as SecretText;
  if ('secretArn' in given) return { secret: given };
  return typeof given.secret === 'object' && 'secretArn' in given.secret ? given : undefined;
}

/** `fields` are those that may hold a secret, besides each of the `requestHeaders`. */
export function takeSecrets(
  props: object,
  fields: readonly string[],
): { rest: Record<string, unknown>; secrets: FoundSecret[] } {
  const secrets: FoundSecret[] = [];
  const without = (
    values: object,
    placeOf: (name: string) => Pick<PlacedSecret, 'field' | 'header'> | false,
  ): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(values).filter(([name, value]) => {
        const [place, options] = [placeOf(name), optionsOf(value)];
        if (place && options) secrets.push({ ...options, ...place });
        return !(place && options);
      }),
    );
  const rest = without(props, (field) => fields.includes(field) && { field });
  if (typeof rest.requestHeaders === 'object' && rest.requestHeaders !== null)
    rest.requestHeaders = without(rest.requestHeaders, (header) => ({ field: 'requestHeaders', header }));
  return { rest, secrets };
}

/** Grants the readers this one secret, and answers how they name it. */
export function referTo(
  { secret, field, header, jsonField, prefix, versionId }: FoundSecret,
  readers: readonly IFunction[],
): PlacedSecret {
  const { secretFullArn, secretArn, secretName, encryptionKey, env } = secret;
  const resources = [secretFullArn ?? `${secretArn}-??????`];
  for (const reader of readers) {
    reader.addToRolePolicy(new PolicyStatement({ actions: ['secretsmanager:GetSecretValue'], resources }));
    encryptionKey?.grant(reader, 'kms:Decrypt');
  }
  // Secrets Manager misreads a partial ARN that ends in a hyphen and six characters, as `stripe-secret` does.
  const isOwn =
    Token.isUnresolved(env.account) || readers.every((reader) => Stack.of(reader).account === env.account);
  return {
    field,
    header,
    id: secretFullArn ?? (isOwn ? secretName : secretArn),
    jsonField,
    prefix,
    versionId,
  };
}
