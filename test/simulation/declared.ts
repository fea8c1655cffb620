/** Promise 14, in a world of its own: one file is applied again and again under a seed's faults. */
import { timeOfId } from '../../lib/model/stored/ids.ts';
import { DAY, SECOND } from '../../lib/model/time/duration.ts';
import type { Plan } from './plan/plan.ts';
import { call, expectStatus } from './workload/client.ts';
import { Random } from './world/random.ts';
import { DESTINATION_URL } from './world/services.ts';
import { START } from './world/timeline.ts';
import { World } from './world/world.ts';

const EVERY_MS = 20 * SECOND;
const REPEATS = 3;

/** Past the log retention, after which a finished one-off would be deleted. */
const LATER = START + 35 * DAY;

function fileOf(description: string, more: object = {}): object {
  const tasks = {
    once: { delay: '5s', destination: 'jobs', description },
    repeating: { every: '20s', repeatMax: REPEATS, destination: 'jobs', description },
    ...more,
  };
  return { name: 'app', tasks, prune: true };
}

async function addDestination({ tables }: World): Promise<void> {
  const settings = {
    type: { S: 'queue' },
    arn: { S: 'arn:aws:sqs:us-east-1:000000000000:jobs.fifo' },
    queueUrl: { S: DESTINATION_URL },
  };
  await tables.serve('PutItem', {
    TableName: 'tasks',
    Item: { pk: { S: 'DESTINATION#sim' }, sk: { S: 'jobs' }, settings: { M: settings } },
  });
}

async function applyOften(world: World, random: Random): Promise<string[]> {
  const apply = async (file: object) => expectStatus(await call(world, 'POST', 'apply', file), 200).body;
  const read = async (path: string) => expectStatus(await call(world, 'GET', path), 200, 404);
  world.timeline.after(1, () => addDestination(world));
  expectStatus(await call(world, 'PUT', 'tasks/by-hand', { pull: true }), 200, 201);
  // Whoever sends this one gives up if it fails, perhaps half-way.
  await call(world, 'POST', 'apply', fileOf('first', { dropped: { pull: true } }), { givesUp: true });
  for (const description of ['first', 'first', 'second', 'second']) {
    await Promise.all([apply(fileOf(description)), apply(fileOf(description))]);
    await world.timeline.sleep(random.pick([0, 5, 12, 25]) * SECOND);
  }
  await world.timeline.until(LATER);

  const { changes } = await apply(fileOf('second'));
  const { firstScheduledDate } = (await read('tasks/repeating')).body;
  const sentBy = Map.groupBy(
    world.services.destined,
    ({ MessageAttributes }) => MessageAttributes['hookwheel-task-id'].StringValue,
  );
  const distinct = (taskId: string) =>
    new Set(sentBy.get(taskId)?.map(({ MessageDeduplicationId }) => MessageDeduplicationId));
  const isOnTime = (id: string) => (timeOfId(id) - Date.parse(firstScheduledDate)) % EVERY_MS === 0;
  const faults = {
    'an apply of the same file changes something': changes.some(({ action }: any) => action !== 'unchanged'),
    [`the one-off came under ${distinct('once').size} deduplication ids`]: distinct('once').size !== 1,
    [`the repeating task came under ${distinct('repeating').size} deduplication ids`]:
      distinct('repeating').size !== REPEATS,
    'the repeating task lost its time': ![...distinct('repeating')].every(isOnTime),
    'a task that was taken out of the file is still there': (await read('tasks/dropped')).status !== 404,
    'a task that was made by hand is gone': (await read('tasks/by-hand')).status === 404,
  };
  return Object.keys(faults)
    .filter((how) => faults[how])
    .map((how) => `Promise 14: ${how}`);
}

export async function simulateDeclared(
  seed: number,
  plan: Plan,
): Promise<{ failures: string[]; trace: string[] }> {
  const world = new World(seed, { ...plan, faultsUntil: START + 180 * SECOND }, LATER);
  await world.tables.create();
  const failures = await world
    .run(() => applyOften(world, new Random(seed, 'declared')))
    .catch((error: Error) => [error.message]);
  return { failures: [...failures, ...world.errors], trace: world.timeline.trace };
}
