import type { Command } from 'commander';
import type * as actions from '../actions/subtasks.ts';
import { examples, lazy, withLimit, yesOption } from './parts.ts';

const load = (): Promise<typeof actions> => import('../actions/subtasks.ts');

export function addSubtaskCommands(root: Command): void {
  const subtasks = root
    .command('subtasks')
    .description('List and cancel the executions that wait out a delay, a debounce or a batch')
    .addHelpText('after', examples('subtasks list reminders', 'subtasks cancel reminders --fork customer-7'));

  withLimit(subtasks.command('list'))
    .description('List the waiting executions of a task and its forks')
    .argument('<task>', "the task's id")
    .option('--fork <id>', "only this fork's")
    .addHelpText('after', examples('subtasks list reminders', 'subtasks list reminders --all --json'))
    .action(lazy(load, 'list'));

  subtasks
    .command('cancel')
    .description(
      'Cancel the waiting executions of a task and its forks, so that their events are not delivered',
    )
    .argument('<task>', "the task's id")
    .option('--fork <id>', "only this fork's")
    .addOption(yesOption())
    .addHelpText('after', examples('subtasks cancel reminders --fork customer-7 --yes'))
    .action(lazy(load, 'cancel'));
}
