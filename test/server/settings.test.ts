import { describe, expect, it } from 'vitest';
import { parseDuration } from '../../server/settings/duration.ts';
import { parseSettings } from '../../server/settings/read.ts';

function read(text: string, env = {}) {
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  return { settings: parseSettings(text, 'app.json', env, { info: warn, warn, error: warn }), warnings };
}

describe('appsettings.json', () => {
  it('takes comments, any case and the environment', () => {
    const { settings, warnings } = read('{ // Ours\n "applicationname": "{SHOP} {city}", }', { SHOP: 'Corner' });
    expect([settings.ApplicationName, warnings]).toEqual(['Corner {city}', []]);
  });

  it('warns of an unknown key by its path', () => {
    expect(read('{"npgsqlrest": {"Colour": 1}}').warnings).toEqual([
      'app.json: NpgsqlRest.Colour is not a setting of dbedit, and has no effect.',
    ]);
  });

  it.each([
    ['{"ApplicationName": 1}', 'app.json: ApplicationName must be text in quotes.'],
    ['{"ApplicationName": "{SHOP}"}', 'ApplicationName uses {SHOP}, which is not set'],
    ['{\n"a": 1\n"b": 2}', 'app.json, line 3, is not JSON: comma expected.'],
  ])('refuses %s', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it.each([
    ['30', 30_000],
    ['5m', 300_000],
    ['1 hour 30 minutes', 5_400_000],
    ['00:00:30', 30_000],
    ['1.00:00:00.5', 86_400_500],
    ['soon', undefined],
    ['5 fortnights', undefined],
  ])('reads the time %s', (text, milliseconds) => {
    expect(parseDuration(text)).toBe(milliseconds);
  });
});
