import { type Command, Option } from 'commander';
import { examples, lazy } from './parts.ts';
import { duration } from './times.ts';

export function addCheckCommands(root: Command): void {
  root
    .command('doctor')
    .description('Look for trouble in the connection, the key and the namespace; changes nothing')
    .addHelpText('after', examples('doctor --namespace shop'))
    .action(lazy(() => import('../actions/doctor.ts'), 'doctor'));

  root
    .command('smoke')
    .description('Try a running stack from end to end in a scratch namespace, with the root key')
    .addOption(
      new Option('--timeout <duration>', 'how long the checks may take in all')
        .argParser(duration('1ms', '1h'))
        .default(45_000, '45s'),
    )
    .addHelpText('after', examples('smoke --url URL --key KEY'))
    .action(lazy(() => import('../smoke/run.ts'), 'smoke'));
}
