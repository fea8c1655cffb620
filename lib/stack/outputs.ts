import { CfnOutput, Stack } from 'aws-cdk-lib';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';

interface Addresses {
  readonly url: string;
  readonly consoleUrl: string;
  readonly rootKey: ISecret;
}

/** What somebody needs after a deploy to reach a Hookwheel. The root key's value is not among it. */
export function addOutputs(
  scope: Construct,
  { url, consoleUrl, rootKey: { secretArn } }: Addresses,
  more: Record<string, string> = {},
): void {
  const outputs = {
    ApiUrl: url,
    ConsoleUrl: consoleUrl,
    RootKeySecretArn: secretArn,
    RootKeyCommand: `aws secretsmanager get-secret-value --region ${Stack.of(scope).region} --secret-id ${secretArn} --query SecretString --output text`,
    ...more,
  };
  for (const [name, value] of Object.entries(outputs)) new CfnOutput(scope, name, { value });
}
