/** Compiles only while the client's written-out types agree with the API's schemas. */
import type * as Client from '../../lib/client/index.ts';
import type { Operator } from '../../lib/model/conditions/operators.ts';
import type { EventInput } from '../../lib/model/contract/event-schema.ts';
import type { Reply } from '../../lib/model/contract/replies.ts';
import type { SourceSettings } from '../../lib/model/contract/source-schema.ts';
import type { TaskInput } from '../../lib/model/contract/task-schema.ts';

/** Leaves out what differs on purpose: how exact numbers are held, read-only lists, and Dates for times. */
type Shape<T> = unknown extends T
  ? 'any'
  : T extends Date
    ? never
    : T extends readonly (infer Item)[]
      ? Shape<Item>[]
      : T extends object
        ? { [Name in keyof T]-?: [Name extends AnyJson ? 'any' : Shape<T[Name]>] }
        : T;

type AnyJson = 'requestBody' | 'conditionData' | 'value' | 'defaultValue' | 'found';

/** Gives the fields that differ, so that the compiler names them. */
type Differences<A, B> = {
  [Name in keyof A | keyof B]: Name extends keyof A & keyof B
    ? [A[Name], B[Name]] extends [B[Name], A[Name]]
      ? never
      : Name
    : Name;
}[keyof A | keyof B];

type Differ<A, B> = Differences<Shape<A>, Shape<B>>;
type None<Names extends never> = Names;
type ItemOf<List extends { items: unknown[] }> = List['items'][number];

export type Checked = [
  None<Differ<Client.TaskInput, Omit<TaskInput, 'id'>>>,
  None<Differ<Omit<Client.EventInput, 'forkId'>, Omit<EventInput, 'forkId'>>>,
  None<Differ<Client.SourceInput, Omit<SourceSettings, 'hasPreviousSecret'>>>,
  None<Differ<{ operator: Client.Operator }, { operator: Operator }>>,
  None<Differ<Client.Task, Reply<'Task'>>>,
  None<Differ<Client.Subtask, ItemOf<Reply<'SubtaskPage'>>>>,
  None<Differ<Client.Explanation, Reply<'Debug'>>>,
  None<Differ<Client.Accepted, Reply<'Accepted'>>>,
  None<Differ<Client.EventResult, ItemOf<Reply<'EventResults'>>>>,
  None<Differ<Client.StoredEvent, Reply<'Event'>>>,
  None<Differ<Client.Delivery, Reply<'Delivery'>>>,
  None<Differ<Client.Progress, Reply<'Progress'>>>,
  None<Differ<Client.PulledDelivery, ItemOf<Reply<'Pulled'>>>>,
  None<Differ<Client.Settled, Reply<'Settled'>>>,
  None<Differ<Client.Source, Reply<'Source'>>>,
  None<Differ<Client.NewApiKey, Reply<'NewKey'>>>,
  None<Differ<Client.Namespace, ItemOf<Reply<'NamespacePage'>>>>,
];
