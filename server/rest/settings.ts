import { z } from 'zod';
import { duration } from '../settings/duration.ts';
import { byForm, choice, flag, list, optionalText, section, text, wholeNumber } from '../settings/fields.ts';

export const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS'] as const;

export const CRUD_TYPES = [
  'Select',
  'Update',
  'UpdateReturning',
  'Insert',
  'InsertReturning',
  'InsertOnConflictDoNothing',
  'InsertOnConflictDoNothingReturning',
  'InsertOnConflictDoUpdate',
  'InsertOnConflictDoUpdateReturning',
  'Delete',
  'DeleteReturning',
] as const;

const names = list(text).nullable().default(null);
const commentsMode = choice(['OnlyWithHttpTag', 'OnlyAnnotated', 'ParseAll', 'Ignore']);
const urlPattern = (suffix: string) => text.startsWith('{0}/', 'must start with {0}/').default(`{0}/${suffix}`);

export type CommentsMode = z.output<typeof commentsMode>;

const FILTER_KEYS = {
  SchemaSimilarTo: optionalText,
  SchemaNotSimilarTo: optionalText,
  IncludeSchemas: names,
  ExcludeSchemas: names,
  NameSimilarTo: optionalText,
  NameNotSimilarTo: optionalText,
  IncludeNames: names,
  ExcludeNames: names,
};

export const REST_KEYS = {
  ConnectionName: optionalText,
  CommandTimeout: duration.nullable().default(null),
  ...FILTER_KEYS,
  CommentsMode: commentsMode.default('OnlyWithHttpTag'),
  UrlPathPrefix: text.nullable().default('/api'),
  KebabCaseUrls: flag(true),
  CamelCaseNames: flag(true),
  LogConnectionNoticeEvents: flag(true),
  LogCommands: flag(false),
  LogCommandParameters: flag(false),
  DefaultHttpMethod: choice(METHODS).nullable().default(null),
  DefaultRequestParamType: choice(['QueryString', 'BodyJson']).nullable().default(null),
  QueryStringNullHandling: choice(['Ignore', 'EmptyString', 'NullLiteral']).default('Ignore'),
  TextResponseNullHandling: choice(['EmptyString', 'NullLiteral', 'NoContent']).default('EmptyString'),
  RequestHeadersMode: choice(['Ignore', 'Context', 'Parameter']).default('Parameter'),
  RequestHeadersContextKey: text.default('request.headers'),
  RequestHeadersParameterName: text.default('_headers'),
  RoutineOptions: section({
    Enabled: flag(true),
    CustomTypeParameterSeparator: optionalText,
    IncludeLanguages: names,
    ExcludeLanguages: names,
    NestedJsonForCompositeTypes: flag(false),
  }),
  CrudSource: section({
    Enabled: byForm((given) => (given === null ? z.null() : flag(true))),
    ...FILTER_KEYS,
    CommentsMode: commentsMode.nullable().default(null),
    CrudTypes: list(choice(['All', ...CRUD_TYPES])).default(['All']),
    ReturningUrlPattern: urlPattern('returning'),
    OnConflictDoNothingUrlPattern: urlPattern('on-conflict-do-nothing'),
    OnConflictDoNothingReturningUrlPattern: urlPattern('on-conflict-do-nothing/returning'),
    OnConflictDoUpdateUrlPattern: urlPattern('on-conflict-do-update'),
    OnConflictDoUpdateReturningUrlPattern: urlPattern('on-conflict-do-update/returning'),
  }),
  SqlFileSource: section({
    Enabled: flag(false),
    FilePattern: text.default(''),
    SkipPattern: text.default('*.test.sql'),
    CommentsMode: commentsMode.default('OnlyWithHttpTag'),
    CommentScope: choice(['All', 'Header']).default('All'),
    ErrorMode: choice(['Exit', 'Skip']).default('Exit'),
    ResultPrefix: text.default('result'),
    UnnamedSingleColumnSet: flag(true),
    NestedJsonForCompositeTypes: flag(false),
    SkipNonQueryCommands: flag(true),
    LogCommandText: flag(false),
  }),
  TableFormatOptions: section({
    Enabled: flag(true),
    HtmlEnabled: flag(true),
    HtmlKey: text.default('html'),
    HtmlHeader: text
      .nullable()
      .default(
        '<style>table{border-collapse:collapse;font-family:sans-serif}th,td{border:1px solid #ccc;padding:3px 8px}</style>',
      ),
    HtmlFooter: optionalText,
    ExcelEnabled: flag(true),
    ExcelKey: text.default('excel'),
    ExcelSheetName: optionalText,
    ExcelDateTimeFormat: optionalText,
    ExcelNumericFormat: optionalText,
  }),
};

const errorMapping = section({ StatusCode: wholeNumber(200, 599), Title: optionalText, Details: optionalText });

export type ErrorMapping = z.output<typeof errorMapping>;

export const ERROR_KEYS = {
  ErrorHandlingOptions: section({
    DefaultErrorCodePolicy: text.default('Default'),
    TimeoutErrorMapping: z.preprocess(
      (given) => given ?? { StatusCode: 504, Title: 'Command execution timed out' },
      errorMapping,
    ),
    ErrorCodePolicies: list(
      section({ Name: text, ErrorCodes: z.record(z.string(), errorMapping, { error: 'must be an object' }) }),
    ).default([]),
  }),
};
