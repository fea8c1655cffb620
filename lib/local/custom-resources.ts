/** CloudFormation's part in what an app declares: it sends the real function its requests, and takes the answers. */
import { randomUUID } from 'node:crypto';
import type { CloudFormationCustomResourceResponse } from 'aws-lambda';
import { DECLARED_RESOURCE_TYPES, type DeclaredProperties } from '../model/deployment/declared.ts';
import type { DataFolder } from './data-folder.ts';
import { jsonReply, listen, readBody } from './http.ts';
import type { LocalFunction } from './lambda/function.ts';
import { PSEUDO_PARAMETERS } from './template/identity.ts';
import type { Template } from './template/resolve.ts';

const STATE_FILE = 'declared.json';

/** In the order of their making. */
const TYPES = [
  DECLARED_RESOURCE_TYPES.destination,
  DECLARED_RESOURCE_TYPES.task,
  DECLARED_RESOURCE_TYPES.source,
];

interface Made {
  readonly physicalId: string;
  readonly properties: DeclaredProperties;
}

/** Deletes what only the last run had, and makes what the template has. Answers the failures. */
export async function deployDeclared(
  template: Template,
  declarer: LocalFunction | undefined,
  folder: DataFolder,
): Promise<string[]> {
  if (!declarer) return [];
  const made = new Map(Object.entries(JSON.parse(folder.read(STATE_FILE) ?? '{}') as Record<string, Made>));
  const failures: string[] = [];
  let answer: CloudFormationCustomResourceResponse | undefined;
  await using listener = await listen(0, async (request) => {
    answer = JSON.parse(String(await readBody(request, Infinity))) as CloudFormationCustomResourceResponse;
    return jsonReply(200, {});
  });

  /** Answers the physical id, unless it fails. */
  const send = async (
    RequestType: string,
    logicalId: string,
    properties: DeclaredProperties,
  ): Promise<string | undefined> => {
    const before = made.get(logicalId);
    const request = {
      RequestType,
      ResponseURL: listener.url,
      StackId: PSEUDO_PARAMETERS['AWS::StackId'],
      RequestId: randomUUID(),
      ResourceType: DECLARED_RESOURCE_TYPES[properties.Kind],
      LogicalResourceId: logicalId,
      PhysicalResourceId: before?.physicalId,
      ResourceProperties: properties,
      OldResourceProperties: RequestType === 'Update' ? before?.properties : undefined,
    };
    const outcome = await declarer.invoke(JSON.stringify(request), 'invoke');
    if ('result' in outcome && answer?.Status === 'SUCCESS') return answer.PhysicalResourceId;
    failures.push('error' in outcome ? outcome.error : (answer?.Reason ?? ''));
    return undefined;
  };

  const resources = TYPES.flatMap((type) => template.all(type));
  for (const [logicalId, { properties }] of [...made].reverse()) {
    if (resources.some((resource) => resource.logicalId === logicalId)) continue;
    if (await send('Delete', logicalId, properties)) made.delete(logicalId);
  }
  // Also those that have not changed, which puts back what was changed by hand.
  for (const { logicalId, properties } of resources) {
    const physicalId = await send(made.has(logicalId) ? 'Update' : 'Create', logicalId, properties);
    if (physicalId) made.set(logicalId, { physicalId, properties });
  }
  folder.write(STATE_FILE, JSON.stringify(Object.fromEntries(made)));
  return failures;
}
