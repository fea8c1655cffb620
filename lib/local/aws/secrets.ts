import { randomBytes, randomUUID } from 'node:crypto';
import type { DataFolder } from '../data-folder.ts';
import type { Resource } from '../template/resources.ts';
import { AwsError, awsJson, jsonOf, notServed, type Service, targetOf } from './protocol.ts';

type Secret = Resource<'AWS::SecretsManager::Secret'>;

function generate({ properties: { GenerateSecretString = {} } }: Secret): string {
  const { PasswordLength = 32, GenerateStringKey, SecretStringTemplate = '{}' } = GenerateSecretString;
  const password = randomBytes(PasswordLength).toString('hex').slice(0, PasswordLength);
  if (GenerateStringKey === undefined) return password;
  return JSON.stringify({ ...(JSON.parse(SecretStringTemplate) as object), [GenerateStringKey]: password });
}

/** The template's secrets. A value that was generated or put is kept in the data folder. */
export class Secrets {
  readonly #resources: readonly Secret[];
  readonly #folder: DataFolder;
  readonly #given: Readonly<Record<string, string | undefined>>;

  /** `given` has values for this run alone, by ARN. */
  constructor(
    resources: readonly Secret[],
    folder: DataFolder,
    given: Readonly<Record<string, string | undefined>>,
  ) {
    this.#resources = resources;
    this.#folder = folder;
    this.#given = given;
  }

  read(id: unknown): string {
    const secret = this.#find(id);
    const file = `${secret.logicalId}.secret`;
    const written = this.#folder.read(file) ?? secret.properties.SecretString;
    return this.#given[secret.arn] ?? written ?? this.#folder.keep(file, () => generate(secret));
  }

  readonly serve: Service = (request) => {
    const action = targetOf(request);
    if (action !== 'GetSecretValue' && action !== 'PutSecretValue') throw notServed(action);
    const { SecretId, SecretString, VersionStage = 'AWSCURRENT' } = jsonOf(request);
    const { arn: ARN, name: Name, logicalId } = this.#find(VersionStage === 'AWSCURRENT' && SecretId);
    const version = { ARN, Name, VersionStages: [VersionStage] };
    if (action === 'GetSecretValue') return awsJson({ ...version, SecretString: this.read(ARN) });
    if (typeof SecretString !== 'string')
      throw new AwsError('InvalidRequestException', 'Give a SecretString.');
    this.#folder.write(`${logicalId}.secret`, SecretString);
    return awsJson({ ...version, VersionId: randomUUID() });
  };

  #find(id: unknown): Secret {
    const secret = this.#resources.find(({ arn, name }) => id === arn || id === name);
    if (!secret)
      throw new AwsError('ResourceNotFoundException', "Secrets Manager can't find the specified secret.");
    return secret;
  }
}
