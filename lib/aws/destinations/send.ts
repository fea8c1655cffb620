/** One call to a destination's service. Each client is loaded on first use, and is in its resource's region. */
import type { DestinationSettings, DestinationType } from '../../model/deployment/declared.ts';
import { perRuntime, type Runtime } from '../runtime.ts';
import type { Connect, Parcel, Receipt, Send } from './parcel.ts';

const MODULES: Record<DestinationType, () => Promise<{ connect: Connect }>> = {
  queue: () => import('./queue.ts'),
  topic: () => import('./topic.ts'),
  bus: () => import('./bus.ts'),
  function: () => import('./function.ts'),
  'state-machine': () => import('./state-machine.ts'),
};

const senders = perRuntime(() => new Map<string, Send>());

export async function sendParcel(
  runtime: Runtime,
  to: DestinationSettings,
  parcel: Parcel,
  signal: AbortSignal,
): Promise<Receipt> {
  const { connect } = await MODULES[to.type]();
  const [, , , region] = to.arn.split(':');
  const name = `${to.type} ${region}`;
  // The task says how long to wait and when to try again, so the SDK does neither.
  const send = senders(runtime).get(name) ?? connect({ ...runtime.clients.given, region, maxAttempts: 1 });
  senders(runtime).set(name, send);
  return send(to, parcel, signal);
}
