import { isJsonText } from '../../model/data/json.ts';
import { AwsError, awsJson, jsonOf, notServed, type Service, targetOf } from './protocol.ts';

const MAX_INPUT_BYTES = 256 * 1024;
const NAME = /^[^\s<>{}[\]?*"#%\\^|~`$&,;:/\p{Cc}]{1,80}$/u;
const SHOWN_CHARACTERS = 300;

/** `StartExecution`, which checks a start and logs it. Nothing runs, so each execution counts as ended at once. */
export function stateMachineService(log: (text: string) => void): Service {
  const started = new Set<string>();
  return (request) => {
    if (targetOf(request) !== 'StartExecution') throw notServed(targetOf(request));
    const {
      stateMachineArn = '',
      name = crypto.randomUUID(),
      input = '{}',
    } = jsonOf(request) as Record<string, string | undefined>;
    const [, machine] = /^arn:.*:stateMachine:([^:]+)/.exec(stateMachineArn) ?? [];
    if (machine === undefined) throw new AwsError('InvalidArn', `Invalid Arn: '${stateMachineArn}'`);
    if (!NAME.test(name)) throw new AwsError('InvalidName', `Invalid Name: '${name}'`);
    if (Buffer.byteLength(input) > MAX_INPUT_BYTES)
      throw new AwsError(
        'ValidationException',
        `The input must have a length of at most ${MAX_INPUT_BYTES}.`,
      );
    if (!isJsonText(input))
      throw new AwsError('InvalidExecutionInput', 'Invalid State Machine Execution Input.');
    const executionArn = stateMachineArn.replace(/:stateMachine:.*/, () => `:execution:${machine}:${name}`);
    if (started.has(executionArn))
      throw new AwsError('ExecutionAlreadyExists', `Execution Already Exists: '${executionArn}'`);
    started.add(executionArn);
    log(
      `${machine} would start ${name} with ${input.slice(0, SHOWN_CHARACTERS)}${input.length > SHOWN_CHARACTERS ? '…' : ''}`,
    );
    return awsJson({ executionArn, startDate: Date.now() / 1000 }, '1.0');
  };
}
