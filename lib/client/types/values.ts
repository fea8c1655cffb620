/** The kinds of value that fields hold. */
export type { Json } from '../json.ts';

/** ISO 8601 with `Z` or an offset, or a Date. */
export type Time = string | Date;

/** Such as `500ms`, `90s`, `1h30m` or `14d`. */
export type Duration = string;

/** Keys joined by dots, or a list of keys. */
export type Path = string | readonly (string | number)[];

export type HeaderMap = Record<string, string>;
