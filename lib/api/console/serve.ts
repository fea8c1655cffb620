/** Answers the console's paths, which are no part of the API, and leaves every other request to it. */
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { CONSOLE_PATH } from '../../model/deployment/console.ts';
import type { HttpHandler } from '../http.ts';
import { Response } from '../response.ts';
import { type Asset, ASSETS_PATH, readSite, type Site } from './site.ts';

const TAKES_GZIP = /(^|,)\s*gzip\s*(,|$|;\s*q=(?!0(\.0*)?\s*(,|$)))/i;

function send(asset: Asset, { headers, requestContext }: APIGatewayProxyEventV2): Response {
  const gzip = TAKES_GZIP.test(headers['accept-encoding'] ?? '');
  const body = gzip ? asset.gzipped : asset.plain;
  return new Response(200, requestContext.http.method === 'HEAD' ? '' : body, {
    ...asset.headers,
    ...(gzip && { 'content-encoding': 'gzip' }),
    vary: 'accept-encoding',
  });
}

/** The files in `folder` are read when somebody first asks for the console. */
export function withConsole(api: HttpHandler, folder: string): HttpHandler {
  let site: Site | undefined;
  const respond = (event: APIGatewayProxyEventV2): Response | undefined => {
    const { rawPath: path, headers, requestContext } = event;
    if (!['GET', 'HEAD'].includes(requestContext.http.method)) return undefined;
    if (path === '/' && headers.accept?.includes('text/html'))
      return new Response(302, '', { location: CONSOLE_PATH });
    if (path !== CONSOLE_PATH && !path.startsWith(`${CONSOLE_PATH}/`)) return undefined;
    site ??= readSite(folder);
    if (path === site.scriptPath) return send(site.script, event);
    return path.startsWith(ASSETS_PATH) ? undefined : send(site.page, event);
  };
  return async (event, deadline) => respond(event)?.toGateway() ?? api(event, deadline);
}
