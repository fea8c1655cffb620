import { HOUR, SECOND } from '../../model/time/duration.ts';
import type { DataFolder } from '../data-folder.ts';
import type { Job } from '../jobs.ts';
import type { Template } from '../template/resolve.ts';
import type { Target } from '../template/resources.ts';
import { openDynalite } from './dynalite.ts';
import { eventBusService } from './event-bus.ts';
import { type Fauxqs, openFauxqs } from './fauxqs.ts';
import { ensureMessaging, expireObjects } from './messaging.ts';
import type { Service } from './protocol.ts';
import { sendToQueue } from './queues.ts';
import { schedulerService } from './scheduler-api.ts';
import { Schedules } from './schedules.ts';
import { Secrets } from './secrets.ts';
import { sqsService } from './sqs.ts';
import { ensureTable, expireItems } from './tables.ts';

export interface Services extends AsyncDisposable {
  readonly bySigningName: ReadonlyMap<string, Service>;
  readonly fauxqs: Fauxqs;
  readonly schedules: Schedules;
  readonly secrets: Secrets;
  readonly fireSchedules: Job;
  /** Reads every item, so it is rare. AWS takes days. */
  readonly expireData: Job;
}

/** Opens the stand-ins for AWS on the data folder, with the template's resources in them. */
export async function openServices(
  template: Template,
  folder: DataFolder,
  givenSecrets: Readonly<Record<string, string | undefined>>,
): Promise<Services> {
  await using opened = new AsyncDisposableStack();
  const dynalite = opened.use(await openDynalite(folder.path('tables')));
  const tables = template.all('AWS::DynamoDB::Table');
  await Promise.all(tables.map((table) => ensureTable(dynalite, table)));

  const fauxqs = opened.use(await openFauxqs(folder.path('messages')));
  fauxqs.atomically(() => ensureMessaging(fauxqs, template));
  const send = ({ Arn, DeadLetterConfig }: Target, body: string): void => {
    if (!sendToQueue(fauxqs, Arn, body)) sendToQueue(fauxqs, DeadLetterConfig?.Arn, body);
  };

  const schedules = opened.use(new Schedules(folder.path('schedules.db')));
  const groups = template.all('AWS::Scheduler::ScheduleGroup').map(({ name }) => name);
  const secrets = new Secrets(template.all('AWS::SecretsManager::Secret'), folder, givenSecrets);

  const bySigningName = new Map<string, Service>([
    ['dynamodb', dynalite.serve],
    ['sqs', sqsService(fauxqs)],
    ['sns', fauxqs.serve],
    ['s3', fauxqs.serve],
    ['scheduler', schedulerService(schedules, groups)],
    ['events', eventBusService(template.all('AWS::Events::Rule'), send)],
    ['secretsmanager', secrets.serve],
  ]);
  const owned = opened.move();
  return {
    bySigningName,
    fauxqs,
    schedules,
    secrets,
    fireSchedules: {
      everyMs: SECOND,
      run: () => schedules.fireDue((target) => send(target, target.Input ?? '')),
    },
    expireData: {
      everyMs: HOUR,
      async run(): Promise<void> {
        for (const table of tables) await expireItems(dynalite, table);
        for (const bucket of template.all('AWS::S3::Bucket')) expireObjects(fauxqs, bucket);
      },
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}
