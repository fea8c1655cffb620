import type { ReactNode } from 'react';
import type { Delivery } from '../../../client/index.ts';
import { Clipped } from '../../parts/table.tsx';
import { useNow } from '../../parts/time.tsx';
import { reasonOf } from '../../text/delivery.ts';

export function Reason({ delivery }: { delivery: Delivery }): ReactNode {
  return <Clipped text={reasonOf(delivery, useNow())} />;
}
