/** Puts an operation and the features' stages together into an endpoint that can be called. */
import { conductOf } from './annotations/conduct.ts';
import { unreadAnnotations } from './annotations/unread.ts';
import { contentTypeOf, JSON_TYPE, TEXT_TYPE } from './answers/renderers.ts';
import { returnsOf, shapeOf } from './answers/shape.ts';
import { tableFormats } from './answers/table-formats.ts';
import { type Binder, binderOf } from './binding.ts';
import type { Endpoint } from './endpoint.ts';
import { type Execution, executionOf } from './execution.ts';
import type { Feature, Handler, Route, Stage } from './feature.ts';
import { invalid, type Operation, type Reading } from './operation.ts';
import { requestHeadersStage } from './request-headers.ts';

export interface Served {
  /** As the features saw it. */
  endpoint: Endpoint;
  route: Route;
  binder: Binder;
  execution: Execution;
  handler: Handler;
  /** Passes a refusal through the checks of access, so that a stranger learns nothing from it. */
  refuse(refusal: Handler): Handler;
  streamsBody: boolean;
  warnings: string[];
}

export function servedOf(operation: Operation, features: Feature[], { site, publisher, known }: Reading): Served {
  const options = site.settings.NpgsqlRest;
  const { subject, comment, inputs } = operation;
  const conduct = conductOf(operation, options);
  const shapes = operation.results.map((result) => shapeOf(result, conduct.nested));
  const formats = conduct.table && tableFormats(shapes, conduct.table, subject.name, options.TableFormatOptions);
  const [shape] = shapes;
  // A lone value that `@single` picks is JSON, where a function's is text.
  const picked = shapes.length === 1 && shape?.bare && shape.quantity === 'first' ? JSON_TYPE : undefined;
  const bytes = shape && ![JSON_TYPE, TEXT_TYPE].includes(contentTypeOf(shape)) ? contentTypeOf(shape) : undefined;
  const endpoint: Endpoint = {
    ...subject,
    method: conduct.method,
    path: conduct.path,
    parametersIn: conduct.parametersIn,
    parameters: inputs,
    bodyParameter: conduct.bodyInput?.name,
    queryNull: conduct.queryNull,
    returns: returnsOf(shapes, conduct.void),
    contentType: conduct.contentType ?? formats?.contentType ?? bytes ?? (conduct.raw ? TEXT_TYPE : picked),
    annotations: comment.annotations,
    updating: operation.updating,
    description: comment.description,
    sql: operation.sql,
  };
  const stages = [
    requestHeadersStage(operation, options),
    ...features.map((feature) => feature.stage(endpoint)),
  ].filter((stage) => stage !== undefined);
  const warnings = unreadAnnotations(operation, known, stages);
  const supplied = stages.flatMap((stage) => stage.supplies ?? []);
  const { path } = conduct;
  const exposed = inputs.find(({ name, wireName }) => supplied.includes(name) && path.includes(`{${wireName}}`));
  if (exposed) throw invalid(`The server fills ${exposed.name}, so it cannot be part of the path ${path}.`);
  const binder = binderOf(operation, conduct, { supplied, relays: stages.some((stage) => stage.relays) }, options);
  const sensitive = stages.some((stage) => stage.sensitive);
  const execution = executionOf(site, publisher, { operation, conduct, shapes, formats }, sensitive);
  const around = (some: Stage[], inner: Handler): Handler =>
    some.reduceRight((next, stage) => stage.wrap?.(next, stages) ?? next, inner);
  const guards = stages.filter((stage) => stage.access);
  return {
    endpoint,
    route: {
      endpoint: { ...endpoint, parameters: binder.parameters },
      access: guards.findLast((stage) => stage.access?.signIn)?.access ??
        guards.at(-1)?.access ?? { signIn: false, roles: [] },
      internal: conduct.internal,
      suffixes: stages.flatMap((stage) => stage.suffixes ?? []),
      answer: stages.findLast((stage) => stage.answer)?.answer,
    },
    binder,
    execution,
    handler: around(stages, execution.answer),
    refuse: (refusal) => around(guards, refusal),
    streamsBody: stages.some((stage) => stage.relays === 'streamed'),
    warnings,
  };
}
