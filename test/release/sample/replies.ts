import type { Api } from '../../support/api.ts';
import { API_URL, type Sample } from './sample.ts';

const LISTS = [
  '/tasks',
  '/forks',
  '/tasks/delayed/subtasks',
  '/tasks/debounced/subtasks',
  '/events',
  '/deliveries',
  '/deliveries?status=FAILED,SKIPPED',
  '/sources',
  '/keys',
];

/** Every list, and by its id one item of each kind that holds more than its list shows. */
export async function readReplies(api: Api): Promise<Sample['replies']> {
  const read = async (path: string): Promise<any> =>
    JSON.parse((await api.get(path)).text.replaceAll(api.url, API_URL));
  const oldest = async (path: string): Promise<string> => (await read(`${path}&order=asc`)).items[0].id;
  const singles = [
    '/secret',
    '/sources/partner',
    '/tasks/hourly',
    '/tasks/died',
    '/tasks/forked?forkId=eu',
    `/events/${await oldest('/events?eventPattern=delayed')}`,
    `/deliveries/${await oldest('/deliveries?taskId=retrying')}`,
  ];
  const replies: Sample['replies'][number][] = [];
  for (const path of LISTS)
    replies.push(...(await read(path)).items.map((item: unknown) => ({ path, item })));
  for (const path of singles) replies.push({ path, body: await read(path) });
  return replies;
}
