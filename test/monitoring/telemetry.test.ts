import { stripVTControlCharacters } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import * as z from 'zod';
import { resolveTemplate } from '../../lib/local/template/resolve.ts';
import { synthesize } from '../../lib/local/template/synthesize.ts';
import { formatLog } from '../../lib/local/terminal/log-format.ts';
import { RULES_FILE } from '../support/dev-process.ts';
import { OwnStack } from '../support/own-stack.ts';
import { Receiver } from '../support/receiver.ts';
import { scratchFolder } from '../support/shared-stack.ts';
import { printed, PRIVATE, runWorkload, type Workload } from './workload.ts';

const stack = new OwnStack('shop', { autoSweep: false });
const receiver = new Receiver();
let workload: Workload;
/** The properties of the template's resources of one type. */
let declared: (type: string) => any[];

beforeAll(async () => {
  await Promise.all([stack.start(), receiver.start()]);
  try {
    workload = await runWorkload(stack, receiver);
  } finally {
    await Promise.all([stack.kill(), receiver.stop()]);
  }
  const { template } = await synthesize({ rules: RULES_FILE, allowPrivateUrls: true }, scratchFolder());
  const resolved = resolveTemplate(template, { apiUrl: stack.url, awsEndpoint: stack.awsEndpoint });
  declared = (type) =>
    Object.values(template.Resources)
      .filter(({ Type }) => Type === type)
      .map(({ Properties = {} }) => resolved.resolve(Properties));
});

const metricLines = () => printed(stack).filter((line) => '_aws' in line);
const logLines = () => printed(stack).filter((line) => !('_aws' in line));

describe('metrics', () => {
  const name = z.string().min(1).max(255);
  const metadata = z.strictObject({
    Timestamp: z.int().gt(Date.UTC(2020, 0)),
    CloudWatchMetrics: z
      .array(
        z.strictObject({
          Namespace: name,
          Dimensions: z.array(z.array(name).max(30)).min(1),
          Metrics: z.array(z.strictObject({ Name: name, Unit: z.enum(['Count', 'Milliseconds']) })).max(100),
        }),
      )
      .min(1),
  });
  const value = z.union([z.number(), z.array(z.number()).min(1).max(100)]);

  /** As CloudWatch tells metrics apart: namespace, name, and each dimension with its value. */
  function emitted(): Set<string> {
    const identities = metricLines().flatMap((line) =>
      metadata.parse(line._aws).CloudWatchMetrics.flatMap(({ Namespace, Dimensions, Metrics }) =>
        Metrics.flatMap(({ Name }) => {
          value.parse(line[Name]);
          return Dimensions.map((set) => [
            Namespace,
            Name,
            ...set.flatMap((key) => [key, name.parse(line[key])]),
          ]);
        }),
      ),
    );
    return new Set(identities.map((identity) => identity.join(' ')));
  }

  const isOurs = (identity: string) => !identity.startsWith('AWS/');
  const valuesOf = (metric: string): number[] => metricLines().flatMap((line) => line[metric] ?? []);

  test('those printed are valid, and are exactly those that the dashboard charts', () => {
    const [{ DashboardBody }] = declared('AWS::CloudWatch::Dashboard');
    const charted = JSON.parse(DashboardBody)
      .widgets.flatMap(({ properties }: any) => properties.metrics ?? [])
      .map((metric: unknown[]) => metric.filter((part) => typeof part === 'string').join(' '));

    expect(emitted()).toEqual(new Set(charted.filter(isOurs)));
  });

  test('the alarms read only those printed', () => {
    const watched = declared('AWS::CloudWatch::Alarm')
      .flatMap((alarm) => alarm.Metrics?.flatMap(({ MetricStat }: any) => MetricStat?.Metric ?? []) ?? alarm)
      .map(({ Namespace, MetricName, Dimensions }) =>
        [Namespace, MetricName, ...Dimensions.flatMap(({ Name, Value }: any) => [Name, Value])].join(' '),
      )
      .filter(isOurs);

    expect(watched).toHaveLength(3);
    expect([...emitted()]).toEqual(expect.arrayContaining(watched));
  });

  test.each([
    ['EventsIn', 7],
    ['DeliveriesSucceeded', 4],
    ['DeliveriesFailed', 1],
    ['DeliveriesSkipped', 1],
    ['DeliveriesCancelled', 1],
    ['BreakersOpened', 1],
    ['BreakerProbes', 1],
    ['MessageFaults', 1],
    ['SchedulesRefused', 1],
  ])('%s adds up to %i', (metric, total) => {
    expect(valuesOf(metric).reduce((sum, each) => sum + each, 0)).toBe(total);
  });

  test.each(['AttemptDuration', 'Lateness'])('%s has a sample for each attempt', (metric) => {
    expect(valuesOf(metric)).toHaveLength(receiver.requests.length);
  });

  test('a sweep that finds nothing still reports, or SweeperStopped would fire on a healthy stack', () => {
    expect(valuesOf('Rearmed')).toEqual([0]);
  });
});

describe('logs', () => {
  const storyOf = (event: keyof Workload['eventIds']) =>
    logLines().filter(({ eventId }) => eventId === workload.eventIds[event]);
  const lineOf = (event: keyof Workload['eventIds'], kind: string) =>
    storyOf(event).find(({ message }) => message === kind);

  test("an event's id finds its match and its attempt, with the delivery's id that the receiver saw", () => {
    const request = receiver.requests.find(
      ({ headers }) => headers['hookwheel-event-id'] === workload.eventIds.paid,
    );

    expect(lineOf('paid', 'event')).toMatchObject({ namespace: 'shop', eventPattern: 'paid', matched: 1 });
    expect(lineOf('paid', 'attempt')).toMatchObject({
      namespace: 'shop',
      taskId: 'paid',
      forkId: 'ann',
      deliveryId: request?.headers['webhook-id'],
      target: receiver.url,
      responseStatus: 200,
    });
  });

  test('it also finds a delivery that ended without an attempt, and a fault of ours', () => {
    const ids = { namespace: 'shop', deliveryId: expect.stringMatching(/^dlv_/) };

    expect(lineOf('skipped', 'delivery')).toMatchObject({ ...ids, taskId: 'doomed', status: 'SKIPPED' });
    expect(lineOf('retried', 'delivery')).toMatchObject({ ...ids, taskId: 'retried', status: 'CANCELLED' });
    expect(lineOf('faulted', 'fault')).toMatchObject({
      namespace: 'shop',
      level: 'ERROR',
      error: expect.stringContaining('AccessDenied'),
    });
  });

  test("a breaker's opening and closing each make a line, which the local stack shows in words", () => {
    const shown = stack.logs
      .filter(({ text }) => JSON.parse(text).message === 'breaker')
      .flatMap(formatLog)
      .map((line) => stripVTControlCharacters(line).slice(9));

    expect(shown).toEqual([
      'breaker    shop/outage opened: The receiver answered 500',
      'breaker    shop/outage closed: A probe was answered with 200',
    ]);
  });

  test('no line has a body, a header, a path or a key', () => {
    const text = stack.logs.map((line) => line.text).join('\n');
    const { authorization = '', 'webhook-signature': signature = '' } = receiver.requests[0]?.headers ?? {};
    const secrets = [
      PRIVATE,
      stack.apiKey,
      workload.sendKey,
      workload.signingSecret,
      authorization,
      signature,
    ];

    expect(receiver.requests[0]?.text).toContain(PRIVATE);
    expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
  });
});

describe('saved queries', () => {
  const SYNTAX = new Set(
    'fields filter sort stats by as asc desc and or like ispresent count sum pct'.split(' '),
  );

  function fieldsOf(query: string): string[] {
    const aliases = [...query.matchAll(/ as (\w+)/g)].map(([, alias]) => alias);
    const words = query.replace(/"[^"]*"|\/[^/]*\/|@\w+/g, '').match(/\b[a-z]\w*/gi) ?? [];
    return words.filter((word) => !SYNTAX.has(word) && !aliases.includes(word));
  }

  test('name only fields that their log groups really have', () => {
    const [{ AccessLogSettings: access }] = declared('AWS::ApiGatewayV2::Stage');
    const queries = declared('AWS::Logs::QueryDefinition');
    const unknown = queries.flatMap(({ Name, QueryString, LogGroupNames }) => {
      const lines = access.DestinationArn.includes(LogGroupNames[0])
        ? [JSON.parse(access.Format)]
        : logLines();
      const fields = fieldsOf(QueryString);
      expect(fields).not.toEqual([]);
      return fields.filter((field) => !lines.some((line) => field in line)).map((field) => [Name, field]);
    });

    expect(queries).not.toEqual([]);
    expect(unknown).toEqual([]);
  });

  test('filter only on messages that are really logged', () => {
    const text = declared('AWS::Logs::QueryDefinition')
      .map(({ QueryString }) => QueryString)
      .join();
    const wanted = [...text.matchAll(/\bmessage = "(\w+)"/g)].map(([, message]) => message);

    expect(wanted).not.toEqual([]);
    expect(logLines().map(({ message }) => message)).toEqual(expect.arrayContaining(wanted));
  });
});
