import { isIP } from 'node:net';
import { z } from 'zod';
import { HEADER_NAME } from '../../common/web/url.ts';
import { duration, period } from '../settings/duration.ts';
import { flag, list, named, optionalText, section, text, textOr, wholeNumber } from '../settings/fields.ts';
import { parseListenUrl } from './listen-url.ts';

/** A list, or one text with semicolons between its items, as ASP.NET writes some. */
function listOf<Item>(item: z.ZodType<Item>, fallback: string[] = []): z.ZodType<Item[]> {
  const split = (given: unknown): unknown =>
    typeof given === 'string' ? given.split(/\s*;\s*/).filter(Boolean) : (given ?? fallback);
  return z.preprocess(split, list(item)).prefault(fallback);
}

function isNetwork(given: string): boolean {
  const [, address = '', bits] = /^(.+)\/(\d+)$/.exec(given) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

function isOrigin(given: string): boolean {
  return given === '*' || (/^https?:\/\/[^/*?#@]+\/?$/i.test(given) && URL.canParse(given));
}

const listenUrl = text.refine(parseListenUrl, 'must be an address such as "http://localhost:8080", with no path');
const hostNames = listOf(
  text.regex(/^(?:\*|(?:\*\.)?[\w.-]+|\[[\da-f:]+\])$/i, 'must be a name such as "data.example.com", with no port'),
);
const headerWords = listOf(text.regex(HEADER_NAME, 'must be one name, or "*"'), ['*']);
const certificate = section({ Path: optionalText, KeyPath: optionalText, Password: optionalText });
const LONGEST_TIMER_MS = 24 * 86_400_000;
const timeout = (fallback: string) =>
  period(fallback).refine((ms) => ms <= LONGEST_TIMER_MS, 'must be 24 days or less');

export const HOST_KEYS = {
  ApplicationName: optionalText,
  Urls: listOf(listenUrl),
  AllowedHosts: hostNames,
  AllowAnonymous: flag(false),
  ShutdownTimeout: duration.refine((ms) => ms <= LONGEST_TIMER_MS, 'must be 24 days or less').prefault('25s'),
  Ssl: section({ Enabled: flag(false), UseHttpsRedirection: flag(true), UseHsts: flag(true) }),
  Kestrel: section({
    Endpoints: named(section({ Url: listenUrl, Certificate: certificate })),
    Certificates: section({ Default: certificate }),
    Limits: section({
      MaxRequestBodySize: wholeNumber(1).default(10 * 2 ** 20),
      MaxRequestLineSize: wholeNumber(64, 2 ** 20).default(8192),
      MaxRequestHeadersTotalSize: wholeNumber(1024, 2 ** 20).default(32_768),
      RequestHeadersTimeout: timeout('30s'),
      RequestTimeout: timeout('5m'),
      SendTimeout: timeout('1m'),
      KeepAliveTimeout: timeout('130s'),
    }),
  }),
  Cors: section({
    Enabled: flag(false),
    AllowedOrigins: listOf(text.refine(isOrigin, 'must be an origin such as "https://app.example.com", or "*"')),
    AllowedMethods: headerWords,
    AllowedHeaders: headerWords,
    AllowCredentials: flag(false),
    PreflightMaxAgeSeconds: wholeNumber().default(600),
  }).refine((cors) => !(cors.Enabled && cors.AllowCredentials && cors.AllowedOrigins.includes('*')), {
    path: ['AllowedOrigins'],
    error: 'must name each origin, since AllowCredentials would let any site act as a user who is signed in',
  }),
  ForwardedHeaders: section({
    Enabled: flag(false),
    ForwardLimit: wholeNumber(1).nullable().default(1),
    KnownProxies: listOf(text.refine(isIP, 'must be an IP address')),
    KnownNetworks: listOf(text.refine(isNetwork, 'must be a network such as "10.0.0.0/8"')),
    AllowedHosts: hostNames,
  }),
  StaticFiles: section({
    Enabled: flag(false),
    RootPath: textOr('wwwroot'),
    AuthorizePaths: listOf(text.min(1, 'must be a pattern such as "/admin/*"')),
    UnauthorizedRedirectPath: text.nullable().default('/'),
    UnauthorizedReturnToQueryParameter: text.nullable().default('return_to'),
  }),
};
