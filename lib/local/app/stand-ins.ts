/** An app may name queues, topics and secrets that are in its account and not in its template. Each gets a local one. */
import {
  DECLARED_RESOURCE_TYPES,
  type DestinationSettings,
  type PlacedSecret,
} from '../../model/deployment/declared.ts';
import { digest } from '../../model/stored/ids.ts';
import { arnOf } from '../template/identity.ts';
import type { Template } from '../template/resolve.ts';
import type { JsonObject, RawResource, Resource } from '../template/resources.ts';

/** Changes `resources`, and answers a line for the user about each stand-in. */
export function addStandIns(resources: Record<string, RawResource>, template: Template): string[] {
  const notes = new Set<string>();
  const local = new Set(
    (
      ['AWS::SQS::Queue', 'AWS::SNS::Topic', 'AWS::SecretsManager::Secret', 'AWS::Lambda::Function'] as const
    ).flatMap((type) => template.all(type).flatMap(({ arn, name }) => [arn, name])),
  );

  function add(Type: string, name: string, Properties: JsonObject, note: string): string {
    const id = `Imported${digest(12, Type, name)}`;
    resources[id] = { Type, Properties, Metadata: { 'aws:cdk:path': name } };
    notes.add(note);
    return id;
  }

  function addMessaging(kind: 'Queue' | 'Topic', arn: string): string {
    const name = arn.split(':').at(-1) ?? '';
    const properties = { [`${kind}Name`]: name, ...(name.endsWith('.fifo') && { [`Fifo${kind}`]: true }) };
    const note = `The ${kind.toLowerCase()} ${name} is imported, so a local one stands in for it.`;
    return add(kind === 'Queue' ? 'AWS::SQS::Queue' : 'AWS::SNS::Topic', name, properties, note);
  }

  function change({ logicalId }: Pick<Resource, 'logicalId'>, changes: JsonObject): void {
    const resource = resources[logicalId];
    if (resource) resources[logicalId] = { ...resource, Properties: { ...resource.Properties, ...changes } };
  }

  for (const subscription of template.all('AWS::SNS::Subscription')) {
    const { TopicArn, Endpoint } = subscription.properties;
    if (local.has(Endpoint) && !local.has(TopicArn))
      change(subscription, { TopicArn: { Ref: addMessaging('Topic', TopicArn) } });
  }

  for (const destination of template.all(DECLARED_RESOURCE_TYPES.destination)) {
    const { type, arn } = JSON.parse(destination.properties.Settings) as DestinationSettings;
    if (type === 'function' && !local.has(arn))
      notes.add(`The function ${arn.split(':')[6]} is imported, so deliveries to it fail.`);
    if (local.has(arn) || (type !== 'queue' && type !== 'topic')) continue;
    const id = addMessaging(type === 'queue' ? 'Queue' : 'Topic', arn);
    const localArn = arnOf(type === 'queue' ? 'sqs' : 'sns', arn.split(':').at(-1) ?? '');
    const settings = JSON.stringify({
      type,
      arn: localArn,
      queueUrl: type === 'queue' ? `\${${id}}` : undefined,
    });
    change(destination, { Settings: { 'Fn::Sub': settings } });
  }

  const secrets = [DECLARED_RESOURCE_TYPES.source, DECLARED_RESOURCE_TYPES.task]
    .flatMap((type) => template.all(type))
    .flatMap(({ properties }) => JSON.parse(properties.Secrets ?? '[]') as PlacedSecret[]);
  for (const [name, uses] of Map.groupBy(secrets, ({ id }) => id)) {
    if (local.has(name)) continue;
    // This form suits a signing secret, and every provider but SendGrid.
    const value = `whsec_${btoa(digest(24, name))}`;
    const fields = uses.flatMap(({ jsonField }) =>
      jsonField === undefined ? [] : [[jsonField, value] as const],
    );
    const SecretString = fields.length ? JSON.stringify(Object.fromEntries(fields)) : value;
    const note = `The secret ${name} is imported, so it has a made-up value until you put one at the AWS endpoint.`;
    add('AWS::SecretsManager::Secret', name, { Name: name, SecretString }, note);
  }
  return [...notes];
}
