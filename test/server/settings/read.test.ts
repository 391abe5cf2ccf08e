import { expect, test } from 'vitest';
import { withoutSecrets } from '../../../server/log.ts';
import { parseSettings } from '../../../server/settings/read.ts';

function read(source: string | object, env: NodeJS.ProcessEnv = {}) {
  const warnings: string[] = [];
  const log = { info() {}, warn: (text: string) => void warnings.push(text), error() {} };
  const written = typeof source === 'string' ? source : JSON.stringify(source);
  return { settings: parseSettings(written, 'appsettings.json', env, log), warnings };
}

test('comments, trailing commas, any case, and text for a number are taken', () => {
  const { settings, warnings } = read(`// head
    { /* inner */ "kestrel": { "LIMITS": { "maxRequestBodySize": "500", }, }, "auth": "jwt" }`);
  expect([settings.Kestrel.Limits.MaxRequestBodySize, settings.Auth, warnings]).toEqual([500, 'JWT', []]);
});

test('placeholders take the environment’s text as it is', () => {
  const name = (ApplicationName: string) =>
    read({ ApplicationName }, { A: '"$&{B}\\', B: 'b' }).settings.ApplicationName;
  expect(['{A}', '{!B}', '{!B:x}', '{!C:x:y}', '{id}', '\\p{L}'].map(name)).toEqual([
    '"$&{B}\\',
    'b',
    'b',
    'x:y',
    '{id}',
    '\\p{L}',
  ]);
  expect(() => name('{MISSING}')).toThrow('ApplicationName uses {MISSING}, which is not set');
  expect(() => name('{!missing}')).toThrow('ApplicationName uses {missing}');
});

test('null takes the default, unless it turns something off', () => {
  const { settings } = read({
    Kestrel: { Limits: { MaxRequestLineSize: null } },
    ForwardedHeaders: { ForwardLimit: null },
  });
  expect([settings.Kestrel.Limits.MaxRequestLineSize, settings.ForwardedHeaders.ForwardLimit]).toEqual([8192, null]);
});

test('an unknown key warns with its path', () => {
  const { warnings } = read({
    Bogus: 1,
    Auth: { Schemes: { a: { Type: 'Jwt', Odd: 1 } }, External: { Google: { Key: 1 } } },
  });
  expect(warnings.map((warning) => warning.split(' ')[1]).sort()).toEqual([
    'Auth.External.Google.Key',
    'Auth.Schemes.a.Odd',
    'Bogus',
  ]);
});

test.each([
  [{ Urls: 'localhost:80' }, 'Urls.0 must be an address'],
  [{ Auth: 'Digest' }, 'Auth must be one of Basic, JWT'],
  [{ Auth: 5 }, 'Auth must be an object'],
  [{ Auth: { CookieValid: 'soon' } }, 'Auth.CookieValid must be a time'],
  [{ Auth: { JwtSecret: 'hunter2' } }, 'Auth.JwtSecret must have 32 characters'],
  [{ Auth: { JwtValidateIssuerSigningKey: false } }, 'Auth.JwtValidateIssuerSigningKey must be true'],
  [{ Auth: { External: { Own: { Enabled: true } } } }, 'Auth.External.Own.TokenUrl must be set'],
  [{ Auth: { External: { Own: { TokenUrl: 'http://id.example/' } } } }, 'Auth.External.Own.TokenUrl must be an https'],
  [{ ForwardedHeaders: { KnownNetworks: ['10.0.0.0/33'] } }, 'ForwardedHeaders.KnownNetworks.0 must be a network'],
  [{ NpgsqlRest: { RequiresAuthorization: 'yes' } }, 'NpgsqlRest.RequiresAuthorization must be true or false'],
  ['{\r\n"a": 1\r\n"b": 2}', 'appsettings.json, line 3, is not JSON'],
  ['{"Auth": "JWT",\n"auth": {}}', 'auth is given a second time, on line 2'],
  ['[]', 'must be an object'],
])('%j stops the start', (source, message) => {
  expect(() => read(source)).toThrow(message);
  expect(() => read(source)).not.toThrow('hunter2');
});

test.each([
  ['```json\n{}\n```', 'line 1, is not JSON: invalid symbol. Remove the ``` lines around it.'],
  ['{\n“Urls”: 1}', 'line 2, is not JSON: invalid symbol. Use straight double quotes.'],
  [
    '{\r\u00a0"Urls": 1}',
    'line 2, is not JSON: invalid symbol. It has a no-break or invisible space. Type an ordinary one.',
  ],
  ['# Ours\n{}', 'line 1, is not JSON: invalid symbol. Start a comment with //.'],
  [
    '{"a": "C:\\temp\\shop.db"}',
    'line 1, is not JSON: invalid escape character. Write each \\ as \\\\, or a path with /.',
  ],
  ['{"Auth": JWT}', 'line 1, is not JSON: invalid symbol. Put keys and text in double quotes.'],
  ['{"a": 1 "b": 2}', 'line 1, is not JSON: comma expected.'],
])('%j is refused with the way out', (source, message) => {
  expect(() => read(source)).toThrow(expect.objectContaining({ message: `appsettings.json, ${message}` }));
});

test('the log hides the settings’ secrets, and passwords in addresses', () => {
  const lines: string[] = [];
  const keep = (line: string) => void lines.push(line);
  const key = 'k'.repeat(32);
  const log = withoutSecrets({ info: keep, warn: keep, error: keep }, read({ SigningKey: key }).settings);
  log.error(`${key} at postgres://ann:se@cret@db/x, Host=db;Password=other;Port=1`);
  expect(lines).toEqual(['*** at postgres://ann:***@db/x, Host=db;Password=***;Port=1']);
});
