/** The ready stack's roles and policies, under the names that its resources have on the local stack. */
import { App, Stack } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import cdk from '../../cdk.json' with { type: 'json' };
import { hookwheelFunctionOf } from '../../lib/local/template/constructs.ts';
import { arnOf, STACK_NAME } from '../../lib/local/template/identity.ts';
import { resolveTemplate, type Template } from '../../lib/local/template/resolve.ts';
import type { RawTemplate } from '../../lib/local/template/resources.ts';
import { ReadyStack } from '../../lib/stack/ready-stack.ts';

export const KEY_ARN = arnOf('kms', 'key/00000000-0000-0000-0000-000000000000');

const UNUSED = 'http://127.0.0.1';

/** The property of a policy resource that names what it is attached to. */
const ATTACHED_BY: Record<string, string> = {
  'AWS::IAM::Policy': 'Roles',
  'AWS::SQS::QueuePolicy': 'Queues',
  'AWS::SNS::TopicPolicy': 'Topics',
  'AWS::S3::BucketPolicy': 'Bucket',
};

/** The key is in a stack of its own, as it must be to be passed to the ready stack. */
export function synthesizeReady(encrypted: boolean): RawTemplate {
  using outdir = mkdtempDisposableSync(join(tmpdir(), 'hookwheel-permissions-'));
  // `cdk synth` validates the template; here that would only be slow.
  const context = { ...cdk.context, '@aws-cdk/core:validateAgainstDefaultRules': false };
  const app = new App({ outdir: outdir.path, context, stackTraces: false, treeMetadata: false });
  const encryptionKey = encrypted ? new Key(new Stack(app, 'Keys'), 'Key') : undefined;
  new ReadyStack(app, STACK_NAME, { encryptionKey });
  const resources = app.synth().stacks.flatMap(({ template }) => Object.entries(template.Resources));
  const withKeyArn = (_name: string, value: any): unknown =>
    value?.['Fn::ImportValue'] || value?.['Fn::GetStackOutput'] ? KEY_ARN : value;
  return JSON.parse(JSON.stringify({ Resources: Object.fromEntries(resources) }), withKeyArn);
}

interface Resolved {
  readonly id: string;
  readonly type: string;
  readonly arn: string;
  readonly ref: string;
  readonly properties: any;
}

export class Deployed {
  readonly template: Template;
  /** Each function's role, by the function's name. */
  readonly roles: Readonly<Record<string, string | undefined>>;
  readonly #resources: readonly Resolved[];

  constructor(raw: RawTemplate) {
    const template = resolveTemplate(raw, { apiUrl: UNUSED, awsEndpoint: UNUSED });
    this.template = template;
    this.#resources = Object.entries(raw.Resources).map(([id, { Type: type, Properties = {} }]) => ({
      id,
      type,
      arn: type === 'AWS::KMS::Key' ? KEY_ARN : (template.resolve({ 'Fn::GetAtt': [id, 'Arn'] }) as string),
      ref: template.resolve({ Ref: id }) as string,
      properties: template.resolve(Properties),
    }));
    this.roles = Object.fromEntries(
      this.#resources
        .filter(({ properties }) => hookwheelFunctionOf(properties))
        .map(({ properties }) => [hookwheelFunctionOf(properties), properties.Role]),
    );
  }

  /** By its logical id, in any letter case and without the hash. */
  named(name: string): Resolved {
    const found = this.#resources.find(({ id }) => id.slice(0, -8).toLowerCase() === name.toLowerCase());
    if (!found) throw new Error(`The template has no ${name}`);
    return found;
  }

  policiesOf(arn: string): object[] {
    const { ref } = this.#resources.find((resource) => resource.arn === arn) ?? {};
    return this.#resources
      .filter(({ type, properties }) => ref && [properties[ATTACHED_BY[type] ?? '']].flat().includes(ref))
      .map(({ properties }) => properties.PolicyDocument);
  }

  /** The resource that an ARN names or lies in, as an object does in its bucket. */
  holderOf(arn: string): { readonly policy: object | undefined; readonly encrypted: boolean } | undefined {
    const holder = this.#resources.find((each) => arn === each.arn || arn.startsWith(`${each.arn}/`));
    if (!holder) return undefined;
    const { AssumeRolePolicyDocument, KeyPolicy } = holder.properties;
    return {
      policy: AssumeRolePolicyDocument ?? KeyPolicy ?? this.policiesOf(holder.arn)[0],
      encrypted: JSON.stringify(holder.properties).includes(KEY_ARN),
    };
  }
}
