/** `--app`: from the user's CDK app to a template that the host can run. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hookwheelFunctionOf, pathOf } from '../template/constructs.ts';
import { resolveTemplate, type Template } from '../template/resolve.ts';
import type { Assembly, JsonObject, RawResource } from '../template/resources.ts';
import { flatten } from './flatten.ts';
import { isInside, partlyRun, reasonByType, reasonsByUse } from './leave-out.ts';
import { runApp } from './run.ts';
import { chooseHookwheel } from './stacks.ts';
import { addStandIns } from './stand-ins.ts';

export interface AppOptions {
  /** The command of the app, or its assembly's folder. With true, it is the one in cdk.json. */
  readonly app: string | true;
  readonly select: string | undefined;
  readonly allowPrivateUrls: boolean;
  /** Where the assemblies go. */
  readonly folder: string;
}

const SHOWN_TYPES =
  /^AWS::(SQS::Queue|SNS::Topic|Events::EventBus|SecretsManager::Secret|DynamoDB::Table|S3::Bucket)$/;

/** Enough to follow references, before the host knows its ports. */
function preview(Resources: Record<string, RawResource>): Template {
  return resolveTemplate({ Resources }, { apiUrl: 'http://127.0.0.1', awsEndpoint: 'http://127.0.0.1' });
}

/** Gives inline code a folder, and Hookwheel's functions the local stack's say on private URLs. */
function localFunction(
  id: string,
  resource: RawResource,
  directory: string,
  { allowPrivateUrls }: AppOptions,
): RawResource {
  const { Code, Environment } = resource.Properties as {
    Code?: { ZipFile?: unknown };
    Environment?: { Variables: JsonObject };
  };
  if (hookwheelFunctionOf(resource.Properties)) {
    const Variables = { ...Environment?.Variables, ALLOW_PRIVATE_URLS: String(allowPrivateUrls) };
    return { ...resource, Properties: { ...resource.Properties, Environment: { Variables } } };
  }
  if (typeof Code?.ZipFile !== 'string') return resource;
  const folder = join(directory, `inline.${id}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'index.js'), Code.ZipFile);
  return { ...resource, Metadata: { ...resource.Metadata, 'aws:asset:path': folder } };
}

/** The path of the construct that made a resource, or of its ancestor at this depth. */
function nameOf(id: string, resource: RawResource | undefined, depth = Infinity): string {
  return (
    pathOf(resource ?? {})
      .replace(/\/Resource$/, '')
      .split('/')
      .slice(0, depth)
      .join('/') || id
  );
}

export async function assembleApp(options: AppOptions): Promise<Assembly> {
  const directory = await runApp(options.app, options.folder);
  const choice = chooseHookwheel(directory, options.select);
  const resources = { ...flatten(choice.stacks).Resources };
  const notes = new Set<string>();
  const leaveOut = (id: string, reason: string | undefined, depth?: number): void => {
    const resource = resources[id];
    if (!resource || reason === undefined) return;
    resources[id] = { ...resource, LeftOut: true };
    notes.add(`${nameOf(id, resource, depth)}: ${reason}.`);
  };
  for (const [id, resource] of Object.entries(resources)) {
    if (resource.Type === 'AWS::Lambda::Function')
      resources[id] = localFunction(id, resource, directory, options);
    // By construct, since a VPC alone is dozens of resources.
    leaveOut(
      id,
      reasonByType(resource, choice.path),
      choice.path.split('/').length + Number(isInside(choice.path, resource)),
    );
  }
  const standIns = addStandIns(resources, preview(resources));
  for (const [id, reason] of reasonsByUse(preview(resources), choice.path)) leaveOut(id, reason);
  for (const [id, how] of partlyRun(preview(resources))) notes.add(`${nameOf(id, resources[id])}: ${how}.`);
  for (const { name } of choice.otherStacks)
    notes.add(`${name}: the Hookwheel does not refer to this stack, so it is not run.`);

  const shown = Object.entries(resources).filter(
    ([, each]) => SHOWN_TYPES.test(each.Type) && !isInside(choice.path, each),
  );
  const Outputs = Object.fromEntries(shown.map(([id, each]) => [nameOf(id, each), { Value: { Ref: id } }]));
  return { directory, template: { Resources: resources, Outputs }, notes: [...notes, ...standIns] };
}
