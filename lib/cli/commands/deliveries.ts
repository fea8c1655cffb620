import type { Command } from 'commander';
import type * as actions from '../actions/deliveries.ts';
import { examples, lazy, withLimit, withPeriod, yesOption } from './parts.ts';

const load = (): Promise<typeof actions> => import('../actions/deliveries.ts');

function withFilters(command: Command): Command {
  return withPeriod(command)
    .option('--task <id>', "only this task's")
    .option('--fork <id>', "only this fork's")
    .option('--event <id>', "only this event's")
    .option('--pattern <pattern>', 'only of events with this name, which may have a final wildcard')
    .option('--status <statuses>', 'one status, or several with commas between')
    .option(
      '--response-status <statuses>',
      "the latest attempt's: such as 404, 5xx or none, with commas between",
    );
}

function withSelection(command: Command, usual: string): Command {
  return withFilters(command)
    .argument('[ids...]', 'in place of filters')
    .option('--all', `every ${usual} delivery of the namespace`)
    .addOption(yesOption());
}

export function addDeliveryCommands(root: Command): void {
  const deliveries = root
    .command('deliveries')
    .description('List, show, retry and cancel deliveries')
    .addHelpText(
      'after',
      examples('deliveries list --status failed', 'deliveries retry --task orders --from 1d'),
    );

  withLimit(withFilters(deliveries.command('list')))
    .description('List deliveries, newest first')
    .addHelpText(
      'after',
      examples(
        'deliveries list --task orders --status failed,skipped',
        `deliveries list --pattern 'order.*' --response-status 5xx,none`,
      ),
    )
    .action(lazy(load, 'list'));

  deliveries
    .command('show')
    .alias('get')
    .description('Show a delivery, with its request and attempts')
    .argument('<id>')
    .addHelpText('after', examples('deliveries show DELIVERY_ID'))
    .action(lazy(load, 'show'));

  withSelection(deliveries.command('retry'), 'failed or skipped')
    .description('Send finished deliveries again: the failed and skipped, unless --status is given')
    .option('--now', 'also take pending deliveries, and cut short their wait for a retry')
    .addHelpText(
      'after',
      examples(
        'deliveries retry DELIVERY_ID',
        'deliveries retry --task orders --yes',
        'deliveries retry --task orders --status pending --now',
      ),
    )
    .action(lazy(load, 'retry'));

  withSelection(deliveries.command('cancel'), 'unfinished')
    .description('Cancel deliveries that have not finished')
    .addHelpText('after', examples('deliveries cancel DELIVERY_ID', 'deliveries cancel --task orders --yes'))
    .action(lazy(load, 'cancel'));
}
