/** The items of what is declared in a file or in a CDK app, besides the tasks and sources themselves. */
import type { DestinationSettings } from '../../deployment/declared.ts';
import type { Row } from './row.ts';

/** The sort key is its id. */
export interface DestinationRow extends Row {
  readonly managedBy: string;
  readonly settings: DestinationSettings;
}

/** A file has declared this id. The item's own `managedBy` says whether it still is that file's. */
export interface OwnedRow extends Row {
  readonly kind: 'task' | 'source';
  readonly id: string;
}

/** A CDK app has adopted this id, from that owner or from nobody. */
export interface AdoptedRow extends Row {
  readonly from?: string | undefined;
}
