import { type Command, InvalidArgumentError, Option } from 'commander';
import type * as applyActions from '../actions/apply.ts';
import type * as initActions from '../actions/init.ts';
import { examples, lazy, lazyWithoutSession, withLimit, yesOption } from './parts.ts';

const loadApply = (): Promise<typeof applyActions> => import('../actions/apply.ts');
const loadInit = (): Promise<typeof initActions> => import('../actions/init.ts');

const FILE = 'the default is hookwheel.yaml';

function envOption(): Option {
  return new Option(
    '--env <name>',
    'lay hookwheel.NAME.yaml over the file, and take variables from .env.NAME',
  ).argParser((name) => {
    if (/^\w[\w.-]*$/.test(name)) return name;
    throw new InvalidArgumentError('Give a name such as prod, and not a path.');
  });
}

export function addDeclarationCommands(root: Command): void {
  root
    .command('init')
    .description('Start a file of tasks and sources, with a JSON Schema for your editor')
    .argument('[file]', FILE)
    .addHelpText('after', examples('init', 'init --namespace shop'))
    .action(lazyWithoutSession(loadInit, 'init'));

  root
    .command('validate')
    .description('Check a file of tasks and sources, without a stack')
    .argument('[file]', FILE)
    .addOption(envOption())
    .addHelpText('after', examples('validate', 'validate --env prod'))
    .action(lazyWithoutSession(loadApply, 'validate'));

  root
    .command('apply')
    .description('Make the tasks and sources as a file declares them, touching only those that differ')
    .argument('[file]', FILE)
    .addOption(envOption())
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--prune', 'delete what this file declared before, and no longer does')
    .option('--adopt', 'take over ids that were made by hand or by another owner')
    .addOption(yesOption())
    .addHelpText('after', examples('apply', 'apply --env prod --dry-run', 'apply --env prod --prune --yes'))
    .action(lazyWithoutSession(loadApply, 'apply'));

  root
    .command('schema')
    .description('Print the JSON Schema of hookwheel.yaml')
    .addHelpText('after', examples('schema > hookwheel.schema.json'))
    .action(lazyWithoutSession(loadInit, 'schema'));

  withLimit(root.command('destinations'))
    .description("List the AWS resources that the CDK app lets the namespace's tasks deliver to")
    .addHelpText('after', examples('destinations --namespace shop'))
    .action(lazy(() => import('../actions/destinations.ts'), 'list'));
}
