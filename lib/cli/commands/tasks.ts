import type { Command } from 'commander';
import type * as actions from '../actions/tasks.ts';
import { examples, lazy, withLimit, yesOption } from './parts.ts';
import { startOfPeriod } from './times.ts';

const load = (): Promise<typeof actions> => import('../actions/tasks.ts');

export function addTaskCommands(root: Command): void {
  const tasks = root
    .command('tasks')
    .description('List, read, write, switch, pause, recover and delete tasks')
    .addHelpText('after', examples('tasks put tasks.yaml', 'tasks list', 'tasks disable nightly-report'));

  withLimit(tasks.command('list'))
    .description('List tasks')
    .option('--status <statuses>', 'one status, or several with commas between')
    .option('--prefix <text>', 'only ids that start with this')
    .option('--pattern <text>', 'only event patterns that start with this')
    .option('--forks', 'list forks instead')
    .addHelpText('after', examples('tasks list --status max-errors-reached', 'tasks list --all --json'))
    .action(lazy(load, 'list'));

  tasks
    .command('get')
    .alias('show')
    .description('Show a task, with its next firing times')
    .argument('<id>')
    .option('--fork <id>', 'this fork of the task')
    .addHelpText('after', examples('tasks get nightly-report', 'tasks get orders --json > orders.json'))
    .action(lazy(load, 'get'));

  tasks
    .command('put')
    .description('Create or replace the tasks in a JSON or YAML file')
    .argument('<file>', 'one task or several, each with its id; - reads standard input')
    .option('--id <id>', "the id of the file's one task")
    .option('--dry-run', 'check the tasks, and store nothing')
    .addOption(yesOption())
    .addHelpText('after', examples('tasks put tasks.yaml --yes', 'tasks put report.json --id nightly-report'))
    .action(lazy(() => import('../actions/put-tasks.ts'), 'put'));

  for (const [verb, description] of [
    ['enable', 'Enable tasks, which also ends MAX-ERRORS-REACHED'],
    ['disable', 'Disable tasks, cancelling their subtasks and pending deliveries'],
    ['pause', 'Pause tasks: their deliveries are still made, and wait'],
    ['resume', 'Resume paused tasks, and send what has waited'],
  ] as const) {
    tasks
      .command(verb)
      .description(description)
      .argument('<ids...>')
      .option('--fork <id>', 'only this fork of the task')
      .addOption(yesOption())
      .addHelpText('after', examples(`tasks ${verb} orders`, `tasks ${verb} orders --fork customer-7`))
      .action(lazy(() => import('../actions/switch-tasks.ts'), verb));
  }

  tasks
    .command('recover')
    .description(
      'After an outage: end a halt, close the breaker, and send what failed, was skipped or is backing off',
    )
    .argument('<ids...>')
    .option('--fork <id>', 'only this fork of the task')
    .option(
      '--from <time>',
      'send only deliveries made since: ISO 8601 (UTC unless it has an offset), or how long ago, such as 2h',
      startOfPeriod,
    )
    .addOption(yesOption())
    .addHelpText('after', examples('tasks recover orders', 'tasks recover orders --from 1d --yes'))
    .action(lazy(() => import('../actions/recover.ts'), 'recover'));

  tasks
    .command('delete')
    .description('Delete tasks, with their forks, subtasks and pending deliveries')
    .argument('[ids...]')
    .option('--fork <id>', 'only this fork of the task')
    .option('--all', 'every task of the namespace')
    .addOption(yesOption())
    .addHelpText('after', examples('tasks delete orders', 'tasks delete --all --namespace staging'))
    .action(lazy(load, 'remove'));
}
