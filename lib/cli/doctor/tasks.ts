/** The checks for tasks and forks that are not sending. */
import type { Task } from '../../client/index.ts';
import { hasOwnOpenBreaker, hasOwnPause, JUST_NOW, nameOf, taskCommand } from '../actions/obstacles.ts';
import { counted, toTheSecond } from '../output/layout.ts';
import type { Session } from '../session.ts';
import type { Survey } from './survey.ts';
import { fail, named, ok, type Verdict, warn } from './verdict.ts';

function none({ found, isPartial }: Survey, what: string): Verdict {
  return ok(isPartial ? `None of the first ${found.length} tasks and forks ${what}` : `None ${what}`);
}

/** Such as `1 task and 2 forks`. */
function amountOf(found: readonly Task[], { isPartial }: Survey): string {
  const forks = found.filter(({ forkId }) => forkId !== null).length;
  const tasks = found.length - forks;
  const amounts = [tasks && counted(tasks, 'task'), forks && counted(forks, 'fork')];
  return `${isPartial ? 'At least ' : ''}${amounts.filter(Boolean).join(' and ')}`;
}

function remedy(
  session: Session,
  verb: 'resume' | 'recover',
  first: Task,
  found: readonly Task[],
  from?: string,
): string {
  const each = found.length > 1 ? ` "tasks ${verb}" for each, starting with` : '';
  return `run${each}: ${taskCommand(session, verb, first, from)}`;
}

function halted({ found }: Survey, isOrdered: boolean): Task[] {
  return found.filter(
    ({ status, ordered }) => status === 'MAX-ERRORS-REACHED' && Boolean(ordered) === isOrdered,
  );
}

export function halts(session: Session, survey: Survey): Verdict {
  if (!survey.found.length) return warn(`The namespace ${session.namespace} has no tasks`);
  const found = halted(survey, false);
  if (!found[0]) return none(survey, 'is skipping deliveries after errors');
  return fail(
    `${amountOf(found, survey)} in MAX-ERRORS-REACHED (${named(found.map(nameOf))}), where new deliveries are SKIPPED. Fix the receiver, then ${remedy(session, 'recover', found[0], found)}`,
  );
}

export function heldLines(session: Session, survey: Survey): Verdict {
  const found = halted(survey, true);
  if (!found[0]) return none(survey, 'is holding an ordered line after errors');
  return fail(
    `${amountOf(found, survey)} in MAX-ERRORS-REACHED (${named(found.map(nameOf))}), where deliveries wait in their order and none is skipped. Fix the receiver, then ${remedy(session, 'recover', found[0], found)}`,
  );
}

export function pauses(session: Session, survey: Survey): Verdict {
  const found = survey.found.filter((task) => hasOwnPause(task, survey.parentOf(task)));
  if (!found[0]) return none(survey, 'is paused');
  const names = found.map((task) => `${nameOf(task)} since ${toTheSecond(task.pausedAt ?? null)}`);
  return warn(
    `${amountOf(found, survey)} paused (${named(names)}). To send what waits, ${remedy(session, 'resume', found[0], found)}`,
  );
}

export function breakers(session: Session, survey: Survey): Verdict {
  const found = survey.found.filter((task) => hasOwnOpenBreaker(task, survey.parentOf(task)));
  if (!found[0]) return none(survey, 'has an open breaker');
  const names = found.map(
    (task) => `${nameOf(task)} since ${toTheSecond(task.breakerState?.openedAt ?? null)}`,
  );
  return warn(
    `${amountOf(found, survey)} with an open breaker (${named(names)}). Fix the receiver, and the next probe sends what waits. To send it sooner, ${remedy(session, 'recover', found[0], found, JUST_NOW)}`,
  );
}
