import { Duration } from 'aws-cdk-lib';
import { AttributeType, BillingMode, type ITable, ProjectionType, Table } from 'aws-cdk-lib/aws-dynamodb';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import {
  BODY_MARGIN_DAYS,
  PARTITION_KEY,
  SORT_KEY,
  TABLE_INDEXES,
  type TableName,
  TTL_ATTRIBUTE,
} from '../model/stored/layout.ts';
import { acknowledge } from './acknowledge.ts';
import type { Settings } from './settings.ts';

/** What outlives the stack. Renaming a construct here replaces a deployer's data. */
export class Storage extends Construct {
  readonly tables: Readonly<Record<TableName, ITable>>;
  readonly bodies: Bucket;
  readonly rootKey: Secret;

  constructor(scope: Construct, id: string, settings: Settings) {
    super(scope, id);
    const { encryptionKey, removalPolicy, retentionDays, restoredTasksTable, restoredLogsTable } = settings;

    this.tables = {
      tasks: restoredTasksTable
        ? Table.fromTableName(this, 'Tasks', restoredTasksTable)
        : createTable(this, 'Tasks', 'tasks', settings),
      logs: restoredLogsTable
        ? Table.fromTableName(this, 'Logs', restoredLogsTable)
        : createTable(this, 'Logs', 'logs', settings),
    };

    this.bodies = new Bucket(this, 'Bodies', {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      encryption: encryptionKey ? BucketEncryption.KMS : BucketEncryption.S3_MANAGED,
      encryptionKey,
      bucketKeyEnabled: encryptionKey && true,
      lifecycleRules:
        retentionDays === 'forever' ? [] : [{ expiration: Duration.days(retentionDays + BODY_MARGIN_DAYS) }],
      removalPolicy,
    });
    acknowledge(
      this.bodies,
      'S1',
      'Only the functions use the bucket, and the API that serves bodies is logged.',
    );

    this.rootKey = new Secret(this, 'RootKey', {
      description: `The root API key of ${scope.node.path}`,
      generateSecretString: { passwordLength: 48, excludePunctuation: true },
      encryptionKey,
      removalPolicy,
    });
    acknowledge(
      this.rootKey,
      'SMG4',
      'Clients outside AWS hold this key; rotating it unasked would lock them out.',
    );
  }
}

function createTable(scope: Construct, id: string, name: TableName, settings: Settings): Table {
  const table = new Table(scope, id, {
    partitionKey: { name: PARTITION_KEY, type: AttributeType.STRING },
    sortKey: { name: SORT_KEY, type: AttributeType.STRING },
    billingMode: BillingMode.PAY_PER_REQUEST,
    timeToLiveAttribute: TTL_ATTRIBUTE,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    encryptionKey: settings.encryptionKey,
    removalPolicy: settings.removalPolicy,
  });
  for (const index of TABLE_INDEXES[name]) {
    table.addGlobalSecondaryIndex({
      indexName: index.name,
      partitionKey: { name: index.partitionKey, type: AttributeType.STRING },
      sortKey: {
        name: index.sortKey,
        type: index.sortType === 'N' ? AttributeType.NUMBER : AttributeType.STRING,
      },
      projectionType: ProjectionType.KEYS_ONLY,
    });
  }
  return table;
}
