import { type Command, Option } from 'commander';
import { examples, lazy, withPeriod } from './parts.ts';
import { keyLifetime } from './times.ts';

export function addOverviewCommands(root: Command): void {
  withPeriod(root.command('stats'))
    .description('Count events and deliveries over time, by task and by event name')
    .addOption(
      new Option('--step <step>', 'the time in each row; by default it suits the period').choices([
        '1m',
        '1h',
        '1d',
      ]),
    )
    .option('--task <id>', "only this task's")
    .addHelpText('after', examples('stats', 'stats --from 7d --task orders', 'stats --step 1m --json'))
    .action(lazy(() => import('../actions/stats.ts'), 'stats'));

  root
    .command('console')
    .description('Print a link that signs in to the web console')
    .option('--open', 'open it in the browser, and do not print it')
    .addOption(
      new Option(
        '--role <role>',
        'with the root key, make a new key for the link; read unless given',
      ).choices(['read', 'manage']),
    )
    .option('--expires-in <duration>', 'how long that new key works; 1d unless given', keyLifetime)
    .addHelpText('after', examples('console --open', 'console --role read --expires-in 8h --namespace shop'))
    .action(lazy(() => import('../actions/console.ts'), 'link'));
}
