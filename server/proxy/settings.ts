import { duration } from '../settings/duration.ts';
import { flag, section, text, texts, wholeNumber } from '../settings/fields.ts';

/** A timer cannot wait much longer. */
export const LONGEST_WAIT_MS = 86_400_000;

const timeout = duration
  .refine((ms) => ms > 0 && ms <= LONGEST_WAIT_MS, { error: 'must be longer than zero, and a day at most' })
  .default(30_000);
const responseBytes = wholeNumber(1, 2 ** 27).default(16 * 2 ** 20);

function isHost(written: string): boolean {
  return /^https?:\/\/[^/?#{}\\\s]+(?:\/[^?#\\\s]*)?$/i.test(written) && URL.canParse(written);
}

export const PROXY_REST_KEYS = {
  ProxyOptions: section({
    Enabled: flag(false),
    Host: text
      .refine(isHost, { error: 'must be a URL with no query, such as "https://api.example.com"' })
      .nullable()
      .default(null),
    DefaultTimeout: timeout,
    ForwardHeaders: flag(true),
    ExcludeHeaders: texts(['Host', 'Content-Length', 'Transfer-Encoding']),
    ForwardCredentials: flag(false),
    ForwardResponseHeaders: flag(true),
    ExcludeResponseHeaders: texts(['Transfer-Encoding', 'Content-Length']),
    ResponseStatusCodeParameter: text.default('_proxy_status_code'),
    ResponseBodyParameter: text.default('_proxy_body'),
    ResponseHeadersParameter: text.default('_proxy_headers'),
    ResponseContentTypeParameter: text.default('_proxy_content_type'),
    ResponseSuccessParameter: text.default('_proxy_success'),
    ResponseErrorMessageParameter: text.default('_proxy_error_message'),
    ForwardUploadContent: flag(false),
    MaxForwardedQueryParamLength: wholeNumber().default(2048),
    MaxResponseBytes: responseBytes,
  }),
  HttpClientOptions: section({
    Enabled: flag(false),
    DefaultTimeout: timeout,
    ResponseStatusCodeField: text.default('status_code'),
    ResponseBodyField: text.default('body'),
    ResponseHeadersField: text.default('headers'),
    ResponseContentTypeField: text.default('content_type'),
    ResponseSuccessField: text.default('success'),
    ResponseErrorMessageField: text.default('error_message'),
    CacheEnabled: flag(true),
    MaxCacheEntries: wholeNumber(1, 1_000_000).default(10_000),
    CachePruneIntervalSeconds: wholeNumber(1, 86_400).default(60),
    MaxResponseBytes: responseBytes,
  }),
};
