/** Finds the Hookwheel in a cloud assembly, and the stacks that it needs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StartError } from '../errors.ts';
import { hookwheelFunctionOf, pathOf } from '../template/constructs.ts';
import type { Json, JsonObject, RawResource } from '../template/resources.ts';

export interface StackTemplate {
  readonly Resources?: Readonly<Record<string, RawResource>>;
  readonly Parameters?: Readonly<Record<string, { readonly Type: string; readonly Default?: Json }>>;
  readonly Conditions?: JsonObject;
  readonly Mappings?: Readonly<Record<string, Record<string, JsonObject | undefined> | undefined>>;
  readonly Outputs?: Readonly<
    Record<string, { readonly Value: Json; readonly Export?: { readonly Name: Json } }>
  >;
}

export interface AppStack {
  readonly id: string;
  readonly name: string;
  /** Its asset paths are relative to this. */
  readonly directory: string;
  readonly dependencies: readonly string[];
  readonly template: StackTemplate;
}

interface Artifact {
  readonly type: string;
  readonly dependencies?: string[];
  readonly properties?: {
    readonly templateFile?: string;
    readonly stackName?: string;
    readonly directoryName?: string;
  };
}

function readJson<T>(...path: string[]): T {
  return JSON.parse(readFileSync(join(...path), 'utf8')) as T;
}

/** With those of its stages. */
function stacksIn(directory: string): AppStack[] {
  const { artifacts = {} } = readJson<{ artifacts?: Record<string, Artifact> }>(directory, 'manifest.json');
  return Object.entries(artifacts).flatMap(([id, { type, dependencies = [], properties = {} }]) => {
    const { templateFile = '', stackName: name = id, directoryName = '' } = properties;
    if (type === 'cdk:cloud-assembly') return stacksIn(join(directory, directoryName));
    if (type !== 'aws:cloudformation:stack') return [];
    return [
      { id, name, directory, dependencies, template: readJson<StackTemplate>(directory, templateFile) },
    ];
  });
}

export interface Choice {
  /** Of the Hookwheel construct. */
  readonly path: string;
  /** Its own first, and then those that it refers to. */
  readonly stacks: readonly AppStack[];
  readonly otherStacks: readonly AppStack[];
}

/** `select` is the path of the construct, or of a stack or stage that holds it. */
export function chooseHookwheel(directory: string, select: string | undefined): Choice {
  const all = stacksIn(directory);
  const found = all.flatMap((stack) =>
    Object.values(stack.template.Resources ?? {})
      .filter((resource) => hookwheelFunctionOf(resource.Properties) === 'api')
      .map((resource) => ({ stack, path: pathOf(resource).split('/').slice(0, -3).join('/') })),
  );
  if (!found.length)
    throw new StartError('The app has no Hookwheel, or has it in a nested stack, which is not run locally.');
  const [chosen, ...rivals] = found.filter(
    ({ path }) => select === undefined || `${path}/`.startsWith(`${select}/`),
  );
  if (!chosen || rivals.length) {
    const paths = found.map(({ path }) => path).join(', ');
    throw new StartError(`Say which Hookwheel to run with --select. The app has ${paths}.`);
  }
  const stacks = new Set([chosen.stack]);
  for (const { dependencies } of stacks)
    for (const stack of all) if (dependencies.includes(stack.id)) stacks.add(stack);
  return { path: chosen.path, stacks: [...stacks], otherStacks: all.filter((stack) => !stacks.has(stack)) };
}
