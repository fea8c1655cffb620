import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { ClientSettings } from './client-settings.ts';

export interface Secrets {
  read(arn: string): Promise<string>;
}

export function connect(settings: ClientSettings): Secrets {
  const client = new SecretsManagerClient(settings);
  return {
    async read(SecretId) {
      const secret = (await client.send(new GetSecretValueCommand({ SecretId }))).SecretString?.trim();
      if (!secret) throw new Error(`The secret ${SecretId} holds no text`);
      return secret;
    },
  };
}
