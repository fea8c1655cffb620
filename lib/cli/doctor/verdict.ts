/** What the checks of `doctor` share. */
import type { Page } from '../../client/index.ts';
import type { Finding } from '../output/findings.ts';
import { counted } from '../output/layout.ts';

export type Verdict = Omit<Finding, 'check'>;

export const LOOKED_AT = 200;

export const ok = (detail: string): Verdict => ({ result: 'ok', detail });
export const warn = (detail: string): Verdict => ({ result: 'warn', detail });
export const fail = (detail: string): Verdict => ({ result: 'fail', detail });

export function named(ids: readonly string[]): string {
  const distinct = [...new Set(ids)];
  return distinct.slice(0, 5).join(', ') + (distinct.length > 5 ? ', …' : '');
}

export function amount({ items, cursor }: Page<unknown>, noun: string): string {
  return `${cursor ? 'Over ' : ''}${counted(items.length, noun)}`;
}
