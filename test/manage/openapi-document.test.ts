import { expect, test } from 'vitest';
import { openApiDocument } from '../../lib/api/openapi/document.ts';
import { ALL_ROUTES, ROUTE_GROUPS } from '../../lib/api/routes/index.ts';
import { fitChecker, nodesOf, operationsOf } from './openapi-support.ts';

const document = JSON.parse(JSON.stringify(openApiDocument(ROUTE_GROUPS, 'https://hooks.example')));
const operations = operationsOf(document.paths);
const nodes = nodesOf(document);

test('every property and parameter is described in a sentence', () => {
  const described = nodes.flatMap(([at, { properties = {}, parameters = [] }]) => [
    ...Object.entries<any>(properties).map(([name, { description }]) => [`${at} ${name}`, description]),
    ...parameters.map(({ name, description }: any) => [`${at} ${name}`, description]),
  ]);

  expect(described.length).toBeGreaterThan(500);
  expect(
    described.filter(([, text = '']) => !/^[A-Z].* .*\.$/.test(text) || text.includes('undefined')),
  ).toEqual([]);
});

test('every JSON request and reply has an example that fits its schema', () => {
  const expectFit = fitChecker(document);
  const bodies = nodes.flatMap(([at, node]) =>
    node['application/json'] ? [[at, node['application/json']]] : [],
  );
  const problems = nodes.filter(([at, node]) => at.endsWith('problem+json') && node.example);

  for (const [at, { schema, example }] of [...bodies, ...problems]) {
    expect(example, at).toBeDefined();
    expectFit(at, schema, example);
  }
  for (const { name, body, describedBody = body } of ALL_ROUTES) {
    const { requestBody } = operations.find(({ operationId }) => operationId === name);
    const result = describedBody?.safeParse(requestBody.content['application/json'].example);
    expect(result?.error, name).toBeUndefined();
  }
  expect(bodies.length).toBeGreaterThan(operations.length);
});

test('every operation has a declared tag, and every reference leads somewhere', () => {
  const all = [...operations, ...operationsOf(document.webhooks)];
  const targets = nodes.flatMap(([, { $ref }]) => $ref ?? []);
  const find = (target: string) =>
    target
      .split('/')
      .slice(1)
      .reduce((parent, name) => parent?.[name], document);

  expect(new Set(all.map(({ tags }) => tags.join()))).toEqual(
    new Set(document.tags.map(({ name }: any) => name)),
  );
  expect(targets.filter((target) => !find(target))).toEqual([]);
});

test('the names of the schemas stay', () => {
  expect(Object.keys(document.components.schemas)).toEqual(
    expect.arrayContaining(
      `Problem Health Task TaskPage TaskResults Occurrences SubtaskPage Debug Accepted EventResults Event EventPage
      Delivery DeliveryPage Progress Pulled Settled Secret Source SourcePage NewKey KeyPage NamespacePage
      FieldError ItemResult EventResult Subtask Attempt PulledDelivery PlannedRequest CriterionResult ApiKey
      Namespace Condition TaskInput EventInput BatchEvent TriggerInput SourceInput KeyInput PullInput
      Acknowledgement RotationInput Notification`.split(/\s+/),
    ),
  );
  expect(Object.keys(document.components.schemas).filter((name) => !/^([A-Z][a-z]+)+$/.test(name))).toEqual(
    [],
  );
});
