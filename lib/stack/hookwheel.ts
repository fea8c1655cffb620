import { Names } from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { CONSOLE_PATH } from '../model/deployment/console.ts';
import { KEEP_DECLARER } from '../model/deployment/declared.ts';
import { type Inbox, INBOX_VARIABLE_PREFIX } from '../model/deployment/functions.ts';
import { Alarms } from './alarms.ts';
import { Overview } from './dashboard.ts';
import { checkLiteralId, DeclaredNamespace, type Deployment } from './declared/namespace.ts';
import type { Namespace, NamespaceOptions } from './declared/types.ts';
import { admitLogsToKey, admitToKey } from './encryption.ts';
import { createFunctions, type Functions } from './functions.ts';
import { Gateway } from './gateway.ts';
import { InboxQueue, topicInboxId } from './inbox.ts';
import { addOutputs } from './outputs.ts';
import type { EventBridgeSourceOptions, HookwheelProps, SourceOptions } from './props.ts';
import { Queries } from './queries.ts';
import { DIRECT_VISIBILITY_FACTOR, WorkQueue } from './queues.ts';
import { badProp, checkSourceOptions, type Settings, settingsOf } from './settings.ts';
import { Storage } from './storage.ts';
import { Timers } from './timers.ts';

/** The limit on a schedule group's name. */
const MAX_DEPLOYMENT_LENGTH = 64;

/** A webhook scheduler: its API, functions, queues, storage and monitoring. */
export class Hookwheel extends Construct {
  /** The API's address, without a final slash. */
  readonly url: string;
  /** The web console's address. */
  readonly consoleUrl: string;
  /** The API itself, to map a domain of your own onto. */
  readonly httpApi: HttpApi;
  /** Holds the root API key as plain text. */
  readonly rootKey: ISecret;
  /** Gets `delivery.failed` and `task.max-errors-reached`. */
  readonly notifications: ITopic;
  /** Rules run in `trigger` and, for the debug route, in `api`. The caller runs in `delivery`. */
  readonly functions: Functions;
  readonly dashboardUrl: string;

  private readonly settings: Settings;
  private readonly alarms: Alarms;
  private readonly overview: Overview;
  private readonly inboxes: Construct;
  private readonly deployment: Deployment;
  private readonly namespaces = new Map<string, DeclaredNamespace>();

  constructor(scope: Construct, id: string, props: HookwheelProps = {}) {
    super(scope, id);
    const settings = settingsOf(props);
    const { encryptionKey } = settings;
    // Made of the stack's name and this construct's path, so no two in a region share it.
    const deployment = Names.uniqueResourceName(this, { maxLength: MAX_DEPLOYMENT_LENGTH, separator: '-' });
    if (encryptionKey) {
      admitLogsToKey(this, encryptionKey);
      admitToKey(this, encryptionKey, 'events');
    }

    const storage = new Storage(this, 'Storage', settings);
    const queues = {
      events: new WorkQueue(this, 'Events', 'trigger', settings),
      deliveries: new WorkQueue(this, 'Deliveries', 'delivery', settings),
      direct: new WorkQueue(this, 'Direct', 'delivery', settings, DIRECT_VISIBILITY_FACTOR),
    };
    const targets = Object.values(queues).map(({ queue }) => queue);
    const timers = new Timers(this, 'Timers', { groupName: deployment, targets, encryptionKey });
    const notifications = new Topic(this, 'Notifications', { masterKey: encryptionKey, enforceSSL: true });
    const resources = { storage, queues, timers, notifications };

    const gateway = new Gateway(this, 'Gateway', deployment, settings);
    const { httpApi } = gateway;
    const { functions, ruleNames, declarer } = createFunctions(
      this,
      resources,
      { deployment, url: httpApi.apiEndpoint },
      settings,
    );
    gateway.routeTo(functions);
    queues.events.feed(functions.trigger, settings.triggerConcurrency);
    queues.deliveries.feed(functions.delivery, settings.maxConcurrency);
    // Also with the short path off, for what was sent while it was on.
    const direct = queues.direct.feed(functions.delivery, settings.maxConcurrency);
    // An upgrade that fails takes the queue away again, so events go there last, and stop first.
    functions.ingest.node.findChild('Resource').node.addDependency(direct);
    timers.runEveryMinute(functions.sweeper);

    const watched = { ...resources, deployment, functions, httpApi };
    this.alarms = new Alarms(this, 'Alarms', watched, settings.alarmTopic);
    this.overview = new Overview(this, 'Overview', watched, this.alarms.all);
    new Queries(this, 'Queries', deployment, functions, gateway.accessLogs);

    this.settings = settings;
    this.inboxes = new Construct(this, 'Inboxes');
    this.url = httpApi.apiEndpoint;
    this.consoleUrl = httpApi.apiEndpoint + CONSOLE_PATH;
    this.httpApi = httpApi;
    this.rootKey = storage.rootKey;
    this.notifications = notifications;
    this.functions = functions;
    this.dashboardUrl = this.overview.url;
    const { outputs } = settings;
    const { tableName } = storage.tables.tasks;
    this.deployment = {
      path: this.node.path,
      url: this.url,
      tableName,
      rules: ruleNames,
      outputs,
      functions,
      declarer,
    };
    if (outputs) addOutputs(this, this);
    if (this.node.tryGetContext(KEEP_DECLARER)) declarer();
  }

  /** Where to declare the tasks, sources and destinations of one namespace. The same id gives the same object. */
  namespace(id: string, { adopt }: NamespaceOptions = {}): Namespace {
    checkLiteralId('namespace', id);
    const namespace = this.namespaces.get(id) ?? new DeclaredNamespace(this, id, this.deployment);
    this.namespaces.set(id, namespace);
    namespace.adopts = adopt ?? namespace.adopts;
    return namespace;
  }

  /** Makes an event of each message published to the topic. */
  addSnsSource(topic: ITopic, options: SourceOptions): void {
    this.addInbox(topicInboxId(this, topic, options.namespace), 'sns', options).subscribeTo(topic);
  }

  /** Makes an event of each EventBridge event that matches the pattern. */
  addEventBridgeSource(id: string, options: EventBridgeSourceOptions): void {
    if (!Object.keys(options.pattern ?? {}).length) {
      throw badProp(
        'pattern',
        options.pattern,
        "must say which events to take, such as { source: ['aws.s3'] }",
      );
    }
    this.addInbox(id, 'eventbridge', options).listenFor(options);
  }

  private addInbox(id: string, kind: Inbox['kind'], options: SourceOptions): InboxQueue {
    checkSourceOptions(options);
    if (this.inboxes.node.tryFindChild(id)) {
      throw new Error(
        `Hookwheel: the source ${id} is added twice; use each id, or topic and namespace, once`,
      );
    }
    const { namespace, eventPattern, source = kind } = options;
    const { ingest } = this.functions;
    const inbox = new InboxQueue(this.inboxes, id, this.settings);
    const description: Inbox = { queue: inbox.queue.queueName, kind, namespace, source, eventPattern };
    // Numbered, because every byte counts toward Lambda's 4 KB.
    ingest.addEnvironment(
      INBOX_VARIABLE_PREFIX + this.inboxes.node.children.length,
      JSON.stringify(description),
    );
    inbox.feed(ingest, this.settings.inboxConcurrency);
    this.alarms.watchInbox(inbox);
    this.overview.showInbox(inbox);
    return inbox;
  }
}
