import { FUNCTION_NAMES } from '../../lib/model/deployment/functions.ts';
import { TABLE_INDEXES } from '../../lib/model/stored/layout.ts';
import type { IamRequest } from './requests.ts';

/** One for each command in lib/aws. */
const ACTIONS = [
  'dynamodb:BatchGetItem',
  'dynamodb:BatchWriteItem',
  'dynamodb:DeleteItem',
  'dynamodb:PutItem',
  'dynamodb:Query',
  'dynamodb:UpdateItem',
  's3:GetObject',
  's3:PutObject',
  'scheduler:CreateSchedule',
  'scheduler:DeleteSchedule',
  'secretsmanager:GetSecretValue',
  'sns:Publish',
  'sqs:ChangeMessageVisibility',
  'sqs:SendMessage',
];

/** The functions, actions and indexes that a whole run uses and this recording lacks. */
export function missingFrom(recording: readonly IamRequest[]): string[] {
  const indexes = new Set(
    Object.values(TABLE_INDEXES).flatMap((all) => all.map(({ name }) => `index/${name}`)),
  );
  return [
    ...FUNCTION_NAMES.filter((name) => !recording.some(({ principal }) => principal === name)),
    ...ACTIONS.filter((name) => !recording.some(({ action }) => action === name)),
    ...[...indexes].filter((name) => !recording.some(({ resource }) => resource.endsWith(`/${name}`))),
  ];
}
