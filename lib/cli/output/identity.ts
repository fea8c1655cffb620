import type { Identity } from '../../client/index.ts';
import { toTheSecond } from './layout.ts';

/** Such as `A read key of the namespace shop, until 2027-01-31T09:00:00Z`. */
export function describeKey({ role, namespace, expiresAt }: Identity): string {
  if (role === 'root') return 'The root key';
  return `A ${role} key of the namespace ${namespace}${expiresAt ? `, until ${toTheSecond(expiresAt)}` : ''}`;
}
