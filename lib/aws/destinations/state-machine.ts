import { SFNClient, StartExecutionCommand } from '@aws-sdk/client-sfn';
import { type Connect, MIB, requireFit, Unfit } from './parcel.ts';

export const connect: Connect = (settings) => {
  const client = new SFNClient(settings);
  return async ({ arn }, { text, deduplicationId: name }, abortSignal) => {
    requireFit(Buffer.byteLength(text), MIB / 4, 'a state machine');
    try {
      const command = new StartExecutionCommand({ stateMachineArn: arn, name, input: text });
      return {
        executionName: name,
        executionArn: (await client.send(command, { abortSignal })).executionArn,
      };
    } catch (error) {
      const { name: code, message } = error as Error;
      // An earlier attempt has started it, and it has ended since.
      if (code === 'ExecutionAlreadyExists') return { executionName: name };
      throw code === 'InvalidExecutionInput'
        ? new Unfit(`The state machine refused the body: ${message}`)
        : error;
    }
  };
};
