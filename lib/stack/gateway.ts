import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  HttpApi,
  type HttpMethod,
  HttpRoute,
  HttpRouteKey,
  LogGroupLogDestination,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { INGEST_ROUTES } from '../model/deployment/functions.ts';
import { acknowledge } from './acknowledge.ts';
import type { Functions } from './functions.ts';
import { createLogGroup } from './log-group.ts';
import type { Settings } from './settings.ts';

/** The route and not the path, because an acknowledgement URL is itself a credential. */
const ACCESS_LOG = {
  requestId: '$context.requestId',
  ip: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  route: '$context.routeKey',
  status: '$context.status',
  ms: '$context.responseLatency',
  error: '$context.integrationErrorMessage',
};

/** The HTTP API. It exists before its routes, since the functions behind them need its URL. */
export class Gateway extends Construct {
  readonly httpApi: HttpApi;
  readonly accessLogs: ILogGroup;

  constructor(scope: Construct, id: string, apiName: string, settings: Settings) {
    super(scope, id);
    this.httpApi = new HttpApi(this, 'Api', { apiName, createDefaultStage: false });
    this.accessLogs = createLogGroup(this, 'AccessLogs', settings);
    this.httpApi.addStage('Stage', {
      stageName: '$default',
      autoDeploy: true,
      throttle: settings.throttle,
      accessLogSettings: {
        destination: new LogGroupLogDestination(this.accessLogs),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
    acknowledge(this, 'APIG4', "The functions check API keys and providers' signatures themselves.");
  }

  routeTo({ ingest, api }: Functions): void {
    const toIngest = new HttpLambdaIntegration('Ingest', ingest);
    for (const route of INGEST_ROUTES) {
      const [method, path] = route.split(' ') as [HttpMethod, string];
      this.httpApi.addRoutes({ path, methods: [method], integration: toIngest });
    }
    new HttpRoute(this, 'DefaultRoute', {
      httpApi: this.httpApi,
      routeKey: HttpRouteKey.DEFAULT,
      integration: new HttpLambdaIntegration('Api', api),
    });
  }
}
