/** Decides which of an app's resources the local stack runs, and why it does not run the others. */
import { DECLARED_RESOURCE_TYPES, type DestinationSettings } from '../../model/deployment/declared.ts';
import { isPlainQueueTarget } from '../aws/event-bus.ts';
import { hookwheelFunctionOf, pathOf } from '../template/constructs.ts';
import { isInert, isRun } from '../template/identity.ts';
import type { Template } from '../template/resolve.ts';
import type { RawResource, Resource } from '../template/resources.ts';

/** These hold data or pass it on, so they run wherever in the app they are. */
const ANYWHERE =
  /^AWS::(SQS::Queue|SNS::(Topic|Subscription)|Events::(EventBus|Rule)|DynamoDB::Table|S3::Bucket|SecretsManager::Secret|Lambda::Function|StepFunctions::StateMachine)$/;

export function isInside(path: string, resource: Pick<RawResource, 'Metadata'>): boolean {
  return pathOf(resource).startsWith(`${path}/`);
}

/** What its type alone says against a resource. */
export function reasonByType(resource: RawResource, hookwheel: string): string | undefined {
  const { Type } = resource;
  if (isInert(Type) || ANYWHERE.test(Type) || (isRun(Type) && isInside(hookwheel, resource)))
    return undefined;
  if (Type === 'AWS::Lambda::EventSourceMapping') return "a function's event source is not polled";
  return `${Type.split('::', 2).join('::')} is not run`;
}

function reasonAgainstFunction(
  { arn, metadata, properties }: Resource<'AWS::Lambda::Function'>,
  destinations: readonly string[],
): string | undefined {
  if (!destinations.includes(arn)) return 'the function is not a destination';
  if (!properties.Runtime?.startsWith('nodejs'))
    return 'only Node functions are run, so deliveries to this one fail';
  const hasCode = metadata['aws:asset:path'] !== undefined || properties.Code?.ZipFile !== undefined;
  return hasCode ? undefined : "the function's code is not in the app, so deliveries to it fail";
}

/** By logical id, what is said against each resource once the template's references are known. */
export function reasonsByUse(template: Template, hookwheel: string): Map<string, string> {
  const reasons = new Map<string, string>();
  const judge = <T extends Resource>(
    resources: T[],
    reasonOf: (resource: T) => string | false | undefined,
  ): T[] =>
    resources.filter((resource) => {
      const reason = reasonOf(resource);
      if (reason) reasons.set(resource.logicalId, reason);
      return !reason;
    });
  const isOwn = ({ metadata }: Resource): boolean => isInside(hookwheel, { Metadata: metadata });
  const queues = template.all('AWS::SQS::Queue').map(({ arn }) => arn);
  const destinations = template
    .all(DECLARED_RESOURCE_TYPES.destination)
    .map(({ properties }) => (JSON.parse(properties.Settings) as DestinationSettings).arn);

  const functions = judge(template.all('AWS::Lambda::Function'), (each) =>
    isOwn(each) && hookwheelFunctionOf(each.properties)
      ? undefined
      : reasonAgainstFunction(each, destinations),
  );
  const integrations = judge(
    template.all('AWS::ApiGatewayV2::Integration'),
    ({ properties }) =>
      !functions.some((each) => isOwn(each) && each.arn === properties.IntegrationUri) &&
      "a route of the app's own is not served",
  );
  judge(
    template.all('AWS::ApiGatewayV2::Route'),
    ({ properties }) =>
      !integrations.some(({ ref }) => properties.Target === `integrations/${ref}`) &&
      "a route of the app's own is not served",
  );
  judge(
    template.all('AWS::SNS::Subscription'),
    ({ properties }) => !queues.includes(properties.Endpoint) && "topics deliver only to the app's queues",
  );
  judge(template.all('AWS::Events::Rule'), (rule) => {
    const { EventPattern, Targets = [] } = rule.properties;
    const isRunnable =
      EventPattern && Targets.every((target) => isPlainQueueTarget(target) && queues.includes(target.Arn));
    return (
      !isOwn(rule) && !isRunnable && "a rule runs only if it passes events unchanged to the app's queues"
    );
  });
  return reasons;
}

/** What is run, but not as on AWS. */
export function partlyRun(template: Template): [logicalId: string, how: string][] {
  return [
    ...template
      .all('AWS::StepFunctions::StateMachine')
      .map(({ logicalId }): [string, string] => [
        logicalId,
        'its starts are checked and logged, and its steps are not run',
      ]),
    ...template
      .all('AWS::Lambda::Function')
      .filter(({ properties }) => properties.Layers?.length)
      .map(({ logicalId }): [string, string] => [logicalId, 'its layers are not loaded']),
  ];
}
