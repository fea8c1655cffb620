/** What programs and deployments depend on, as lists of names. A later commit may add to each list. */
import { join } from 'node:path';
import type { Command } from 'commander';
import type * as Cli from '../../../lib/cli/program.ts';
import type * as Client from '../../../lib/client/index.ts';
import type * as Synthesis from '../../../lib/local/template/synthesize.ts';
import type * as Context from '../../../lib/stack/context.ts';
import type { Checkout } from '../checkout.ts';

export type Lists = Record<string, string[]>;

export const SURFACES = join(import.meta.dirname, '../surfaces');

export const ENTRY_POINTS = ['lib/index.ts', 'lib/client/index.ts'];

/** The resources that hold data or an address, and the properties whose change makes CloudFormation replace them. */
const REPLACED_BY: Lists = {
  'AWS::DynamoDB::Table': ['TableName', 'KeySchema', 'LocalSecondaryIndexes', 'ImportSourceSpecification'],
  'AWS::S3::Bucket': ['BucketName'],
  'AWS::SQS::Queue': ['QueueName', 'FifoQueue'],
  'AWS::SNS::Topic': ['TopicName', 'FifoTopic'],
  // A change of the second keeps the secret, but makes a new root key.
  'AWS::SecretsManager::Secret': ['Name', 'GenerateSecretString'],
  'AWS::Scheduler::ScheduleGroup': ['Name'],
  'AWS::Events::EventBus': ['Name', 'EventSourceName'],
  'AWS::ApiGatewayV2::Api': ['ProtocolType'],
};

function commandsOf(command: Command, prefix = ''): Lists {
  const name = prefix + command.name();
  const flags = command.options
    .flatMap(({ short, long }) => [short, long])
    .filter((flag) => flag !== undefined);
  const operands = command.registeredArguments.map((_, index) => `operand ${index + 1}`);
  const own = { [name]: ['command', ...command.aliases(), ...operands, ...flags] };
  return Object.assign(own, ...command.commands.map((each) => commandsOf(each, `${name} `)));
}

export async function commandSurface(checkout: Checkout): Promise<Lists> {
  return commandsOf((await checkout.import<typeof Cli>('lib/cli/program.ts')).program());
}

function membersOf(value: object): string[] {
  const inherited = Object.getPrototypeOf(value);
  const methods = inherited === Object.prototype ? [] : Object.getOwnPropertyNames(inherited);
  const fields = Object.entries(value).flatMap(([name, field]) =>
    typeof field === 'object' ? membersOf(field).map((inner) => `${name}.${inner}`) : [name],
  );
  return [...methods, ...fields];
}

export async function valueSurface(checkout: Checkout): Promise<Lists> {
  const lists: Lists = {};
  for (const file of ENTRY_POINTS) lists[file] = Object.keys(await checkout.import<object>(file));
  const { HookwheelClient } = await checkout.import<typeof Client>('lib/client/index.ts');
  return {
    ...lists,
    HookwheelClient: membersOf(new HookwheelClient({ url: 'http://api.invalid', apiKey: 'key' })),
  };
}

export async function stackSurface(checkout: Checkout): Promise<Lists> {
  const { synthesize } = await checkout.import<typeof Synthesis>('lib/local/template/synthesize.ts');
  const { propsFromContext } = await checkout.import<typeof Context>('lib/stack/context.ts');
  const context: string[] = [];
  propsFromContext({ node: { tryGetContext: (key: string) => void context.push(key) } } as never);
  // The props of the tests' shared stack, whose template is in the cache.
  const props = { rules: checkout.path('test/fixtures/rules.ts'), allowPrivateUrls: true };
  const { Resources, Outputs } = (await synthesize(props, '')).template as any;
  const lists: Lists = { context, outputs: Object.keys(Outputs) };
  for (const [id, { Type, Properties = {} }] of Object.entries<any>(Resources)) {
    const fixed = REPLACED_BY[Type]?.map((name) => `${name} ${JSON.stringify(Properties[name]) ?? 'unset'}`);
    const indexes = (Properties.GlobalSecondaryIndexes ?? []).map(
      ({ IndexName, KeySchema, Projection }: any) =>
        `index ${JSON.stringify([IndexName, KeySchema, Projection])}`,
    );
    if (fixed) lists[id] = [Type, ...fixed, ...indexes];
  }
  return lists;
}
