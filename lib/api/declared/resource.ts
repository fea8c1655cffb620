/**
 * One task, source or destination of a CDK app. Each is a resource of its own, so CloudFormation deletes one only
 * once the rest of a deploy has succeeded, and a rollback never has to bring back a task's forks and deliveries.
 */
import type { Context } from '../../engine/invocation/context.ts';
import { readDeclaredTask } from '../../model/contract/declaration.ts';
import { invalidFields, messageOf } from '../../model/contract/errors.ts';
import { readSource } from '../../model/contract/source-schema.ts';
import { type JsonObject, parseJson } from '../../model/data/json.ts';
import { MASK } from '../../model/data/mask.ts';
import type {
  DeclaredProperties,
  DestinationSettings,
  PlacedSecret,
} from '../../model/deployment/declared.ts';
import { readReference } from '../secret-references.ts';
import { stackRulesOf } from '../task-writes.ts';
import { endAdoption, rememberOwner } from './adoption.ts';
import { putDestination, removeDestination } from './destinations.ts';
import { planSource, planSourceRemoval } from './sources.ts';
import { carryOut, type Owner, type Planned } from './step.ts';
import { planTask, planTaskRemoval } from './tasks.ts';

/** `before` is the resource as it was. It has another owner only if its stack's construct was renamed. */
function ownerOf({ Namespace, Owner, Adopt }: DeclaredProperties, before?: DeclaredProperties): Owner {
  return {
    namespace: Namespace,
    managedBy: Owner,
    mayAdopt: (from) => Adopt === 'true' || (before !== undefined && from === before.Owner),
    rollsBack: true,
    howToAdopt: "take it over with the namespace's option { adopt: true }",
  };
}

async function carryOutValid(context: Context, planned: Planned): Promise<void> {
  if (planned.errors?.length) throw invalidFields(planned.errors);
  await carryOut(context, planned);
}

function withValue(settings: JsonObject, { field, header }: PlacedSecret, value: string): JsonObject {
  return {
    ...settings,
    [field]: header === undefined ? value : { ...(settings[field] as JsonObject), [header]: value },
  };
}

async function putTask(
  context: Context,
  owner: Owner,
  id: string,
  given: JsonObject,
  secrets: PlacedSecret[],
): Promise<void> {
  const values = await Promise.all(secrets.map((secret) => readReference(context, secret)));
  const settings = secrets.reduce(
    (rest, secret, index) => withValue(rest, secret, values[index] ?? ''),
    given,
  );
  try {
    await carryOutValid(
      context,
      await planTask(context, owner, readDeclaredTask(id, settings, stackRulesOf(context)), []),
    );
  } catch (error) {
    // An error may quote the value that it refuses.
    throw new Error(values.reduce((text, value) => text.replaceAll(value, MASK), messageOf(error)));
  }
}

async function putSource(
  context: Context,
  owner: Owner,
  id: string,
  given: JsonObject,
  placed: PlacedSecret[],
): Promise<void> {
  const secrets = placed.length
    ? Object.fromEntries(placed.map(({ field, ...reference }) => [field, reference]))
    : undefined;
  await carryOutValid(
    context,
    await planSource(context, owner, { id, settings: readSource(given, secrets), secrets }),
  );
}

export async function putResource(
  context: Context,
  properties: DeclaredProperties,
  before?: DeclaredProperties,
): Promise<void> {
  const { Kind, Id, Settings, Secrets = '[]' } = properties;
  const owner = ownerOf(properties, before);
  if (properties.Adopt && !before) await rememberOwner(context, properties);
  if (Kind === 'destination')
    return putDestination(context, owner, Id, JSON.parse(Settings) as DestinationSettings);
  const put = Kind === 'task' ? putTask : putSource;
  return put(context, owner, Id, parseJson(Settings) as JsonObject, JSON.parse(Secrets) as PlacedSecret[]);
}

/** Reads no settings, since it also follows a Create that failed on them. */
export async function removeResource(context: Context, properties: DeclaredProperties): Promise<void> {
  const { Kind, Id } = properties;
  const owner = ownerOf(properties);
  await endAdoption(context, properties);
  if (Kind === 'destination') return removeDestination(context, owner, Id);
  await carryOut(context, await (Kind === 'task' ? planTaskRemoval : planSourceRemoval)(context, owner, Id));
}
