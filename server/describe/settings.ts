import { z } from 'zod';
import { byForm, choice, flag, list, named, optionalText, section, text, textOr, texts } from '../settings/fields.ts';
import { similarTo } from './similar-to.ts';

/** Null turns it off. */
function urlPath(fallback: string): z.ZodType<string | null> {
  const advice = `must be a path such as "${fallback}"`;
  return text
    .regex(/^(?:\/[\w~-][\w.~-]*)+\/?$/, advice)
    .transform((path) => path.replace(/\/$/, ''))
    .nullable()
    .default(fallback);
}

function typeName(fallback: string): z.ZodType<string> {
  return textOr(fallback).refine((name) => /^[A-Z]\w*$/.test(name), `must be a name such as "${fallback}"`);
}

const namePattern = optionalText.refine(
  (pattern) => pattern === null || similarTo(pattern) !== undefined,
  'must be a SIMILAR TO pattern, such as "(get|list)_%"',
);

const securityScheme = section({
  Name: text.regex(/^[\w.-]+$/, 'must be a name of letters, digits, dots and dashes'),
  Type: choice(['Http', 'ApiKey']).default('Http'),
  Scheme: choice(['Bearer', 'Basic']).default('Bearer'),
  BearerFormat: optionalText,
  In: optionalText,
  ApiKeyLocation: choice(['Header', 'Query', 'Cookie']).default('Header'),
  Description: optionalText,
}).refine(({ Type, In }) => Type === 'Http' || Boolean(In), {
  path: ['In'],
  error: 'must name the header, query parameter or cookie that holds the key',
});

const openApiOptions = section({
  Enabled: flag(false),
  FileName: text.nullable().default('npgsqlrest_openapi.json'),
  FileOverwrite: flag(true),
  UrlPath: urlPath('/openapi.json'),
  SwaggerUiPath: urlPath('/swagger'),
  DocumentTitle: optionalText,
  DocumentVersion: textOr('1.0.0'),
  DocumentDescription: optionalText,
  SpecVersion: choice(['3.0', '3.1']).default('3.0'),
  AddCurrentServer: flag(true),
  Servers: list(section({ Url: text, Description: optionalText })).default([]),
  SecuritySchemes: list(securityScheme).default([]),
  RequiresAuthorizationOnly: flag(false),
  IncludeSchemas: texts(),
  ExcludeSchemas: texts(),
  NameSimilarTo: namePattern,
  NameNotSimilarTo: namePattern,
});

const clientCodeGen = section({
  /** Left out, `FilePath` turns it on. */
  Enabled: byForm((given) => (given === null ? z.null() : flag(false))),
  FilePath: optionalText,
  FileOverwrite: flag(true),
  BySchema: flag(true),
  IncludeHost: flag(true),
  CustomHost: optionalText,
  CommentHeader: choice(['None', 'Simple']).default('Simple'),
  CommentHeaderIncludeComments: flag(true),
  IncludeStatusCode: flag(true),
  CreateSeparateTypeFile: flag(false),
  ExportTypes: flag(false),
  SkipTypes: flag(false),
  UniqueModels: flag(false),
  ImportBaseUrlFrom: optionalText,
  ImportParseQueryFrom: optionalText,
  IncludeParseUrlParam: flag(false),
  IncludeParseRequestParam: flag(false),
  ExportUrls: flag(false),
  HeaderLines: texts(['// Written by dbedit serve. Changes to this file are lost.', '']),
  CustomImports: texts(),
  CustomHeaders: named(text),
  SkipRoutineNames: texts(),
  SkipFunctionNames: texts(),
  SkipPaths: texts(),
  SkipSchemas: texts(),
  UseRoutineNameInsteadOfEndpoint: flag(true),
  IncludeSchemaInNames: flag(false),
  DefaultJsonType: textOr('any'),
  ErrorExpression: optionalText,
  ErrorType: textOr('{ status: number; title: string; detail?: string | null }'),
  ErrorTypeName: typeName('ApiError'),
  ResultTypeName: typeName('ApiResult'),
});

export type OpenApiOptions = z.output<typeof openApiOptions>;
export type ClientOptions = z.output<typeof clientCodeGen>;

export const DESCRIBE_REST_KEYS = { OpenApiOptions: openApiOptions, ClientCodeGen: clientCodeGen };
