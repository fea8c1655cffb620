import { kindOf } from '../model/stored/keys.ts';
import { FORMAT, TABLE_OF_KIND, type TableName } from '../model/stored/layout.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import type { Config } from './config.ts';

export type Item = Record<string, unknown>;

/** Refuses what a later release wrote in a form that this one would misread. */
export function toRow(item: object): Row {
  const row = item as Row;
  if (row.v !== undefined && row.v > FORMAT.newest) {
    throw new Error(`This release cannot read ${row.pk}, which has format ${row.v}`);
  }
  return row;
}

export function keyText({ pk, sk }: Key): string {
  return `${pk}\n${sk}`;
}

export function tableName(config: Config, table: TableName): string {
  return config.get(table === 'tasks' ? 'TASKS_TABLE' : 'LOGS_TABLE');
}

export function tableOf(config: Config, pk: string): string {
  return tableName(config, TABLE_OF_KIND[kindOf(pk)]);
}

export function ttlAt(time: number): number {
  return Math.ceil(time / 1000);
}

/** DynamoDB can take days to delete an expired item, and serves it until then. */
export function isExpired(row: Row, now: number): boolean {
  return row.ttl !== undefined && row.ttl * 1000 <= now;
}
