/** From usage to dollars. docs/performance.md gives the prices' sources and the reasons for the assumptions. */
import type { RawResource } from '../../lib/local/template/resources.ts';
import { sum } from './units.ts';
import type { Usage } from './usage.ts';

const MILLION = 1e6;

/** USD in us-east-1, as compiled on 2026-12-21. */
const PRICES = {
  httpRequest: 1 / MILLION,
  invocation: 0.2 / MILLION,
  gbSecond: 0.0000133334,
  writeUnit: 0.625 / MILLION,
  readUnit: 0.125 / MILLION,
  sqsRequest: 0.4 / MILLION,
  fairQueueSurcharge: 0.1 / MILLION,
  schedule: 1 / MILLION,
  s3Put: 5 / MILLION,
  s3Get: 0.4 / MILLION,
  logByte: 0.5 / 2 ** 30,
  secretMonth: 0.4,
  metricMonth: 0.3,
  alarmMetricMonth: 0.1,
  dashboardMonth: 3,
};

const ASSUMED = {
  ownMsEachMessage: 2,
  /** The memory at which a function takes that long. Lambda gives one with less a smaller share of a core. */
  ownMsAtMb: { ingest: 512, sweeper: 512, other: 1024 } as Record<string, number>,
  msEachAwsCall: 6,
  receiverMs: 100,
  accessLogBytes: 220,
  platformLogBytes: 300,
  idlePollers: 5,
  hoursInMonth: 730,
};

export function billOf(usage: Usage): Record<string, number> {
  const invocations = sum(usage.functions.map((each) => each.invocations));
  const gbSeconds = usage.functions.map(({ name, memoryMb, invocations: own, messages, awsCalls }) => {
    const waitingMs = name === 'delivery' ? own * ASSUMED.receiverMs : 0;
    const slowness = Math.max(1, (ASSUMED.ownMsAtMb[name] ?? ASSUMED.ownMsAtMb.other!) / memoryMb);
    const ms = messages * ASSUMED.ownMsEachMessage * slowness + awsCalls * ASSUMED.msEachAwsCall + waitingMs;
    return (memoryMb / 1024) * (ms / 1000);
  });
  const ownLogs = usage.httpRequests * ASSUMED.accessLogBytes + invocations * ASSUMED.platformLogBytes;
  return {
    apiGateway: usage.httpRequests * PRICES.httpRequest,
    lambda: invocations * PRICES.invocation + sum(gbSeconds) * PRICES.gbSecond,
    dynamoDb: usage.writeUnits * PRICES.writeUnit + usage.readUnits * PRICES.readUnit,
    sqs: usage.sqsRequests * (PRICES.sqsRequest + PRICES.fairQueueSurcharge),
    logs: (usage.logBytes + ownLogs) * PRICES.logByte,
    s3: usage.s3Puts * PRICES.s3Put + usage.s3Gets * PRICES.s3Get,
    scheduler: usage.schedules * PRICES.schedule,
  };
}

/** A month of the template's standing resources, and of one sweep a minute. */
export function idleBillOf(resources: readonly RawResource[], sweep: Usage): Record<string, number> {
  const all = (type: string) => resources.filter(({ Type }) => Type === `AWS::${type}`);
  const alarmMetrics = all('CloudWatch::Alarm').map(
    ({ Properties }) =>
      (Properties?.Metrics as any[] | undefined)?.filter((each) => each.MetricStat).length ?? 1,
  );
  const pollsEach = (ASSUMED.idlePollers * ASSUMED.hoursInMonth * 3600) / 20;
  return {
    dashboard: all('CloudWatch::Dashboard').length * PRICES.dashboardMonth,
    alarms: sum(alarmMetrics) * PRICES.alarmMetricMonth,
    emptyPolls: all('Lambda::EventSourceMapping').length * pollsEach * PRICES.sqsRequest,
    rootKey: all('SecretsManager::Secret').length * PRICES.secretMonth,
    sweeperMetric: PRICES.metricMonth,
    sweeps: sum(Object.values(billOf(sweep))) * ASSUMED.hoursInMonth * 60,
  };
}
