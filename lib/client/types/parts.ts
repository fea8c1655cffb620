/** Names for parts of the generated types, for those who build types of their own from them. */
import type { Delivery, EventFilters, EventInput, Task, TaskInput } from './generated.ts';

/** Each field may be left out, or be null. */
export type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | null | undefined };

export type Nullable<Fields> = { [Name in keyof Fields]: Fields[Name] | null };

type SettingName = Exclude<keyof Task & keyof TaskInput, 'requestBody'>;

/** What a task stores and reads back, but for its body. Its times are of the type `When`. */
export type TaskSettings<When = string> = {
  [Name in keyof Pick<Task, SettingName>]: Name extends 'scheduledDate' | 'noBefore' | 'noAfter'
    ? When
    : NonNullable<Task[Name]>;
};

/** What tasks and events have in common. An event's values override its task's. */
export type RequestSettings = Pick<TaskSettings, Exclude<SettingName & keyof EventInput, 'eventPattern'>>;

export type ShownBody = Pick<Delivery, 'requestBody' | 'requestBodyBase64'>;

/** Both ends are included. */
export type Period = Pick<EventFilters, 'from' | 'to'>;
