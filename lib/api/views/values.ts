import type { HeaderMap } from '../../model/data/mask.ts';
import { isoTime } from '../../model/time/time.ts';

export function timeOrNull(time: number | undefined): string | null {
  return time === undefined ? null : isoTime(time);
}

export function headersOrNull(stored: string | undefined): HeaderMap | null {
  return stored === undefined ? null : (JSON.parse(stored) as HeaderMap);
}
