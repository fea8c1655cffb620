import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { ClientSettings } from './client-settings.ts';

export interface Secrets {
  read(id: string, versionId?: string): Promise<string>;
}

export function connect(settings: ClientSettings): Secrets {
  const client = new SecretsManagerClient(settings);
  return {
    async read(SecretId, VersionId) {
      const secret = (
        await client.send(new GetSecretValueCommand({ SecretId, VersionId }))
      ).SecretString?.trim();
      if (!secret) throw new Error(`The secret ${SecretId} holds no text`);
      return secret;
    },
  };
}
