import { App, type AppProps, type Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { join } from 'node:path';
import { scratchFolder } from '../support/shared-stack.ts';

export function fixture(name: string): string {
  return join(import.meta.dirname, 'fixtures', name);
}

export function newApp(context: AppProps['context'] = {}): App {
  return new App({
    outdir: scratchFolder(),
    context,
    stackTraces: false,
    treeMetadata: false,
    autoSynth: false,
  });
}

export interface Statement {
  readonly Effect: string;
  readonly Action: string | string[];
  readonly Resource: string | string[];
  readonly Principal?: { Service?: string };
  readonly Condition?: Record<string, Record<string, unknown>>;
}

export interface Resource<P = Record<string, unknown>> {
  readonly id: string;
  readonly Type: string;
  readonly DeletionPolicy?: string;
  readonly UpdateReplacePolicy?: string;
  readonly DependsOn?: string[];
  readonly Properties: P;
}

function withoutHash(logicalId: string): string {
  return logicalId.replace(/[0-9A-F]{8}$/, '');
}

/** Writes references as text, such as `<HooksEventsQueue.Arn>`, so that expectations stay readable. */
function flatten(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const node = value as { Ref?: string; 'Fn::GetAtt'?: [string, string]; 'Fn::Join'?: [string, string[]] };
  if (node.Ref) return `<${withoutHash(node.Ref)}>`;
  if (node['Fn::GetAtt']) return `<${withoutHash(node['Fn::GetAtt'][0])}.${node['Fn::GetAtt'][1]}>`;
  if (node['Fn::Join']) return node['Fn::Join'][1].join(node['Fn::Join'][0]);
  return value;
}

/** A template whose resources are found by their logical id without its hash. */
export class Synthesized {
  readonly outputs: Record<string, { Value: string }>;
  private readonly resources: Resource[];

  constructor(template: object) {
    const { Resources, Outputs = {} } = JSON.parse(JSON.stringify(template), flatten) as {
      Resources: Record<string, Omit<Resource, 'id'>>;
      Outputs?: Synthesized['outputs'];
    };
    this.resources = Object.entries(Resources).map(([id, resource]) => ({ id, ...resource }));
    this.outputs = Outputs;
  }

  /** Throws if the template has a dependency cycle. */
  static of(stack: Stack): Synthesized {
    return new Synthesized(Template.fromStack(stack).toJSON());
  }

  all<P = Record<string, unknown>>(type: string | RegExp): Resource<P>[] {
    const wanted = (actual: string): boolean =>
      typeof type === 'string' ? actual === type : type.test(actual);
    return this.resources.filter((resource) => wanted(resource.Type)) as Resource<P>[];
  }

  get<P = Record<string, unknown>>(name: string): Resource<P> {
    const resource = this.resources.find(({ id }) => withoutHash(id) === name);
    if (!resource) throw new Error(`The template has no ${name}`);
    return resource as Resource<P>;
  }

  environment(name: string): Record<string, string> {
    return this.get<{ Environment: { Variables: Record<string, string> } }>(name).Properties.Environment
      .Variables;
  }

  /** The Allow statements of a role's, queue's, topic's or key's policy. */
  allowed(name: string): Statement[] {
    type Document = { Statement: Statement[] };
    const { PolicyDocument, KeyPolicy } = this.get<{ PolicyDocument?: Document; KeyPolicy?: Document }>(
      name,
    ).Properties;
    return ((PolicyDocument ?? KeyPolicy)?.Statement ?? []).filter(({ Effect }) => Effect === 'Allow');
  }

  allowing(name: string, action: string): Statement[] {
    return this.allowed(name).filter(({ Action }) => [Action].flat().includes(action));
  }

  resourcesFor(name: string, action: string): string[] {
    return this.allowing(name, action).flatMap(({ Resource }) => Resource);
  }
}
