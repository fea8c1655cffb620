import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { PLUGIN_SOURCES } from '../model/deployment/declared.ts';
import { invokeService } from './aws/invoke.ts';
import { type AwsHooks, awsPort } from './aws/port.ts';
import { contentsOf, type QueueContents } from './aws/queues.ts';
import type { Schedule } from './aws/schedules.ts';
import { openServices } from './aws/services.ts';
import { stateMachineService } from './aws/state-machines.ts';
import { clockOffsetMs, shiftClock } from './clock.ts';
import { deployDeclared } from './custom-resources.ts';
import { openDataFolder } from './data-folder.ts';
import { listen, type Responder } from './http.ts';
import { repeatJobs } from './jobs.ts';
import { findFunction, type FunctionHooks, LocalFunction } from './lambda/function.ts';
import { gateway, gatewayError } from './lambda/gateway.ts';
import { type Poller, startPoller } from './lambda/poller.ts';
import { ratesOf } from './lambda/rates.ts';
import { routerOf } from './lambda/routes.ts';
import { hookwheelFunctionOf } from './template/constructs.ts';
import { resolveTemplate, type Template } from './template/resolve.ts';
import type { Assembly } from './template/resources.ts';

export interface HostOptions extends AwsHooks, FunctionHooks {
  /** The folder that keeps the data. */
  readonly data: string;
  /** @default 0, any free port */
  readonly port?: number | undefined;
  /** @default 0, any free port */
  readonly awsPort?: number | undefined;
  /** @default generated, and kept in the data folder */
  readonly apiKey?: string | undefined;
  /** Starts with the clock moved, so that a restart need not go back in time. */
  readonly clockOffsetMs?: number | undefined;
  /** False leaves the sweeper to `sweep()` alone. @default true */
  readonly autoSweep?: boolean | undefined;
  /** For rules, the caller and an app's own functions. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
}

export interface Host extends AsyncDisposable {
  readonly url: string;
  readonly apiKey: string;
  readonly awsEndpoint: string;
  readonly template: Template;
  /** What of an app is left out, differs from AWS, or could not be applied. */
  readonly notes: readonly string[];
  /** Each function's variables, by its name. */
  readonly environments: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /**
   * Moves `Date` forward in the functions and in this whole process, then fires the schedules that are
   * due, expires items and objects, and sweeps. Messages that come due are handled a moment later.
   */
  advanceClock(ms: number): Promise<void>;
  /** Runs the sweeper once. Rejects if it fails. */
  sweep(): Promise<void>;
  /** Builds the stack again, and gives the functions their new code and these variables. If that fails, nothing changes. */
  reload(variables: HostOptions['variables']): Promise<void>;
  /** The files that the rules and the caller were last built from. */
  pluginSources(): string[];
  queues(): QueueContents[];
  purgeQueue(arn: string): void;
  schedules(): Schedule[];
  stop(): Promise<void>;
}

/** How long a stop waits for batches under way. What is cut short is taken up at the next start. */
const DRAIN_MS = 2000;

const unavailable: Responder = () => Promise.resolve(gatewayError(503));

/** Runs what a template says. The ports come first, since a busy one should not wait for a synth to show. */
export async function startHost(options: HostOptions, assemble: () => Promise<Assembly>): Promise<Host> {
  await using started = new AsyncDisposableStack();
  const responders = { api: unavailable, aws: unavailable };
  const folder = started.use(await openDataFolder(options.data));
  const api = started.use(await listen(options.port ?? 0, (request) => responders.api(request), '--port'));
  const aws = started.use(
    await listen(options.awsPort ?? 0, (request) => responders.aws(request), '--aws-port'),
  );

  const assembly = await assemble();
  const endpoints = { apiUrl: api.url, awsEndpoint: aws.url };
  const template = resolveTemplate(assembly.template, endpoints);
  if (options.clockOffsetMs) shiftClock(options.clockOffsetMs - clockOffsetMs());

  let resources = template.all('AWS::Lambda::Function');
  const { Variables = {} } =
    resources.find(({ properties }) => hookwheelFunctionOf(properties) === 'api')?.properties.Environment ??
    {};
  const rootKeyArn = Variables.ROOT_KEY_SECRET_ARN ?? '';
  const services = started.use(await openServices(template, folder, { [rootKeyArn]: options.apiKey }));
  const { fauxqs, schedules, secrets } = services;
  const surroundings = { directory: assembly.directory, awsEndpoint: aws.url, variables: options.variables };
  const functions = resources.map((resource) => new LocalFunction(resource, surroundings, options));
  const served = new Map(services.bySigningName).set('lambda', invokeService(functions)).set(
    'states',
    stateMachineService((text) => options.onLog?.({ function: 'workflow', text })),
  );
  responders.aws = awsPort(served, options);
  started.defer(() => void (responders.aws = unavailable));

  for (const fn of functions) started.use(fn);
  const router = routerOf(template, functions);
  const rates = ratesOf(template.all('AWS::Events::Rule'), functions);
  // A function of the app's own that cannot load fails its deliveries, and not the start.
  await Promise.all(functions.filter(({ isHookwheels }) => isHookwheels).map((fn) => fn.start()));
  const failures = await deployDeclared(
    template,
    functions.find(({ name }) => name === 'declare'),
    folder,
  );

  const jobs = repeatJobs(
    [services.fireSchedules, ...(options.autoSweep === false ? [] : rates), services.expireData],
    (error) => options.onLog?.({ function: 'host', text: inspect(error) }),
  );
  const pollers: Poller[] = [];
  started.defer(async () => {
    responders.api = unavailable;
    const drained = Promise.all([jobs.stop(), ...pollers.map((poller) => poller.stop())]);
    await Promise.race([drained, sleep(DRAIN_MS, undefined, { ref: false })]);
    await Promise.all(functions.map((fn) => fn[Symbol.asyncDispose]()));
    await drained;
  });
  for (const mapping of template.all('AWS::Lambda::EventSourceMapping')) {
    const target = findFunction(functions, mapping.properties.FunctionName, mapping.logicalId);
    pollers.push(startPoller(mapping, target, fauxqs));
  }
  // No worker outlived the last run, so the sweeper goes at once. Readiness does not wait for it.
  void jobs.runAll();
  responders.api = gateway(router);

  const running = started.move();
  const stop = (): Promise<void> => running.disposeAsync();
  return {
    url: api.url,
    apiKey: secrets.read(rootKeyArn),
    awsEndpoint: aws.url,
    template,
    notes: [...(assembly.notes ?? []), ...failures.map((failure) => `A deploy would fail. ${failure}`)],
    environments: Object.fromEntries(functions.map(({ name, environment }) => [name, environment])),
    async advanceClock(ms): Promise<void> {
      // Told first, each thread has moved before it sees anything that the host finds due.
      const told = functions.map((fn) => fn.shiftClock(ms));
      shiftClock(ms);
      await Promise.all(told);
      await jobs.runAll();
    },
    async sweep(): Promise<void> {
      for (const rate of rates) {
        const outcome = await rate.run();
        if ('error' in outcome) throw new Error(`The sweep failed: ${outcome.error}`);
      }
    },
    async reload(variables): Promise<void> {
      const { directory, template: raw } = await assemble();
      resources = resolveTemplate(raw, endpoints).all('AWS::Lambda::Function');
      for (const resource of resources)
        functions
          .find(({ arn }) => arn === resource.arn)
          ?.update(resource, { ...surroundings, directory, variables });
    },
    pluginSources: () => [
      ...new Set(resources.flatMap(({ metadata }) => (metadata[PLUGIN_SOURCES] ?? []) as string[])),
    ],
    queues: () => [...fauxqs.sqsStore.allQueues()].map(contentsOf),
    purgeQueue(arn): void {
      const queue = fauxqs.sqsStore.getQueueByArn(arn);
      if (!queue) throw new Error(`There is no queue ${arn}`);
      queue.purge();
    },
    schedules: () => schedules.list(),
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
