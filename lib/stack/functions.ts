import { type CfnResource, Duration } from 'aws-cdk-lib';
import { SecurityGroup } from 'aws-cdk-lib/aws-ec2';
import { ManagedPolicy, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Function as LambdaFunction, RecursiveLoop, Runtime } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { resolve } from 'node:path';
import { PLUGIN_SOURCES } from '../model/deployment/declared.ts';
import {
  ACCESS,
  type BundleName,
  type FunctionName,
  TIMEOUT_SECONDS,
} from '../model/deployment/functions.ts';
import { acknowledge } from './acknowledge.ts';
import { type Bundle, bundleCaller, bundleRules, functionCode } from './bundles.ts';
import { KEY_USE } from './encryption.ts';
import { environmentOf, type Identity, limitEnvironment } from './environment.ts';
import { createLogGroup } from './log-group.ts';
import { type Resources, statementsFor } from './permissions.ts';
import type { Settings } from './settings.ts';

export type Functions = Readonly<Record<FunctionName, LambdaFunction>>;

const MEMORY_MB: Record<BundleName, number> = {
  ingest: 512,
  trigger: 1024,
  // It mostly waits for receivers.
  delivery: 512,
  api: 1024,
  sweeper: 512,
  declare: 512,
};

/** For a function with rules or a caller. Those are the deployer's own code, whose needs we do not know. */
const PLUGIN_MEMORY_MB = 1024;

const DESCRIPTIONS: Record<BundleName, string> = {
  ingest: 'verifies and stores events',
  trigger: 'matches events to tasks and runs what is due',
  delivery: 'signs, sends and retries requests',
  api: 'manages tasks and reads the logs',
  sweeper: 'wakes whatever is overdue',
  declare: "applies the app's tasks, sources and destinations during a deploy",
};

/** These feed their own queues. Lambda would cut a repeating task or a run of retries at 16 hops. */
const SELF_FEEDING: readonly BundleName[] = ['trigger', 'delivery'];

/** It calls no receiver, and its answer to CloudFormation must not depend on a VPC's routes. */
function isInVpc(name: BundleName, { vpc }: Settings): boolean {
  return vpc !== undefined && name !== 'declare';
}

function createRole(scope: Construct, name: BundleName, resources: Resources, settings: Settings): Role {
  const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  for (const statement of statementsFor(ACCESS[name], resources)) role.addToPolicy(statement);
  acknowledge(role, 'IAM5', 'Bodies and schedules are named at run time, in their own bucket and group.');
  settings.encryptionKey?.grant(role, ...KEY_USE);
  if (isInVpc(name, settings)) {
    role.addManagedPolicy(
      ManagedPolicy.fromAwsManagedPolicyName('service-role/AWSLambdaVPCAccessExecutionRole'),
    );
    acknowledge(role, 'IAM4', "Lambda manages the function's network interfaces through this policy.");
  }
  return role;
}

export interface FunctionSet {
  readonly functions: Functions;
  readonly ruleNames: readonly string[];
  /** Makes the custom resource's function on first use. */
  readonly declarer: () => LambdaFunction;
}

export function createFunctions(
  scope: Construct,
  resources: Resources,
  identity: Identity,
  settings: Settings,
): FunctionSet {
  const { vpc, vpcSubnets } = settings;
  const rules = settings.rules === undefined ? undefined : bundleRules(settings.rules);
  const caller = settings.caller === undefined ? undefined : bundleCaller(settings.caller);
  const ruleNames = rules?.exports ?? [];
  const environment = environmentOf(resources, identity, settings, ruleNames);
  const securityGroups = vpc && [new SecurityGroup(scope, 'SecurityGroup', { vpc })];

  const create = (id: string, name: BundleName, plugin?: Bundle): LambdaFunction => {
    const parent = new Construct(scope, id);
    const role = createRole(parent, name, resources, settings);
    const logGroup = createLogGroup(parent, 'Logs', settings);
    logGroup.grantWrite(role);
    const fn = new LambdaFunction(parent, 'Function', {
      description: `Hookwheel ${name}: ${DESCRIPTIONS[name]}`,
      code: functionCode(parent, name, plugin),
      handler: 'index.handler',
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: plugin ? PLUGIN_MEMORY_MB : MEMORY_MB[name],
      timeout: Duration.seconds(TIMEOUT_SECONDS[name]),
      recursiveLoop: SELF_FEEDING.includes(name) ? RecursiveLoop.ALLOW : undefined,
      environment: { ...environment },
      role,
      logGroup,
      ...(isInVpc(name, settings) && { vpc, vpcSubnets, securityGroups }),
      // A second try could come after CloudFormation has moved on to a rollback.
      retryAttempts: name === 'declare' ? 0 : undefined,
    });
    acknowledge(fn, 'L1', 'The bundles are built for Node 24 and tested on it.');
    limitEnvironment(fn);
    if (plugin && scope.node.tryGetContext(PLUGIN_SOURCES))
      (fn.node.defaultChild as CfnResource).addMetadata(
        PLUGIN_SOURCES,
        plugin.inputs.map((input) => resolve(input)),
      );
    return fn;
  };

  const functions = {
    ingest: create('Ingest', 'ingest'),
    trigger: create('Trigger', 'trigger', rules),
    delivery: create('Delivery', 'delivery', caller),
    api: create('Api', 'api', rules),
    sweeper: create('Sweeper', 'sweeper'),
  };
  // In an upgrade, a trigger that is still old would not find what a new delivery function puts in a line, and
  // would leave no trace of an event that a new function has accepted.
  for (const name of ['delivery', 'ingest', 'api'] as const)
    functions[name].node
      .findChild('Resource')
      .node.addDependency(functions.trigger.node.findChild('Resource'));
  let declarer: LambdaFunction | undefined;
  return { functions, ruleNames, declarer: () => (declarer ??= create('Declare', 'declare')) };
}
