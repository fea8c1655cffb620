import { randomBytes } from 'node:crypto';
import pLimit from 'p-limit';
import { type HookwheelClient, NotFoundError } from '../../client/index.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { formatDuration, SECOND } from '../../model/time/duration.ts';
import { interruption } from '../interruption.ts';
import { Findings } from '../output/findings.ts';
import { counted } from '../output/layout.ts';
import { note } from '../output/terminal.ts';
import type { Session } from '../session.ts';
import { CHECKS } from './checks.ts';
import { NAMESPACE, Probe, type Undo, Untried } from './probe.ts';

/** Each waiting pull holds a function, and a new AWS account may run only ten at once. */
const CHECKS_AT_ONCE = 3;
const FIRST_ANSWER_MS = 15 * SECOND;
const CLEANUP_MS = 12 * SECOND;

async function cleanUp(client: HookwheelClient, steps: readonly Undo[]): Promise<void> {
  const outcomes = await pLimit(CHECKS_AT_ONCE).map(steps, (undo) =>
    undo(client).then(
      () => undefined,
      (error: unknown) => error,
    ),
  );
  // Also what a run that was killed left behind.
  await client.clearTasks({ namespace: NAMESPACE });
  await client.clearLogs({ namespace: NAMESPACE });
  const fault = outcomes.find((error) => error && !(error instanceof NotFoundError));
  if (fault instanceof Error) throw fault;
}

export async function smoke(session: Session, { timeout }: { timeout: number }): Promise<void> {
  const startedAt = performance.now();
  // A wrong URL or key is one error, and not a failure of every check.
  await session.client.with({ timeoutMs: FIRST_ANSWER_MS, retries: 1 }).fetchNamespaces({ limit: 1 });
  const deadline = AbortSignal.timeout(timeout);
  const interrupted = interruption();
  const signal = AbortSignal.any([deadline, interrupted]);
  const findings = new Findings(session);
  const run = randomBytes(4).toString('hex');
  const undo: Undo[] = [];

  await pLimit(CHECKS_AT_ONCE).map(Object.entries(CHECKS), async ([check, perform]) => {
    const stopped = (): string =>
      deadline.aborted ? `The ${formatDuration(timeout)} ran out` : 'Interrupted';
    if (signal.aborted)
      return findings.add({ check, result: 'fail', detail: `${stopped()} before its turn` });
    const probe = new Probe(session.client.with({ signal }), `${check}-${run}`);
    try {
      findings.add({ check, result: 'ok', detail: await perform(probe) });
    } catch (error) {
      const detail =
        error === signal.reason ? `${stopped()} while waiting for ${probe.waitingFor}` : messageOf(error);
      findings.add({ check, result: error instanceof Untried ? 'warn' : 'fail', detail });
    }
    undo.push(...probe.undo);
  });

  try {
    await cleanUp(session.client.with({ signal: AbortSignal.timeout(CLEANUP_MS) }), undo);
    findings.add({
      check: 'cleanup',
      result: 'ok',
      detail: `What this run made in the namespace ${NAMESPACE} is deleted`,
    });
  } catch (error) {
    findings.add({ check: 'cleanup', result: 'fail', detail: messageOf(error) });
  }
  findings.finish();
  const took = `${((performance.now() - startedAt) / SECOND).toFixed(1)} s`;
  note(
    findings.failures
      ? `${counted(findings.failures, 'check')} failed in ${took}.`
      : `Every check passed in ${took}.`,
  );
}
