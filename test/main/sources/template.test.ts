import { describe, expect, it } from 'vitest';
import { addressBody, configuredBody, fillBody } from '../../../main/sources/template.ts';

const fill = (type: 'http' | 'text', code: string, values: Record<string, string> = {}) =>
  fillBody(configuredBody(type, code), (name) => values[name]);

describe('the code of an HTTP row', () => {
  it.each([
    ['https://a.test/q?s={S=GOOG}&k=1', {}, 'https://a.test/q?s=GOOG&k=1'],
    ['https://a.test/{S}/x', { S: '../a b?c#d' }, 'https://a.test/..%2Fa%20b%3Fc%23d/x'],
    ['https://a.test/{S}/x', { S: 'v1.2' }, 'https://a.test/v1.2/x'],
    ['https://a.test/q?s=a%2Cb+c&k=1&flag', {}, 'https://a.test/q?s=a%2Cb+c&k=1&flag'],
    ['https://a.test/q?s=a&k=1', { s: 'x&y=é', k: '' }, 'https://a.test/q?s=x%26y%3D%C3%A9'],
    ['https://a.test/q?s=a&s=b', { s: 'c' }, 'https://a.test/q?s=a&s=b'],
    ['https://a.test/q;format=csv', {}, 'https://a.test/q;format=csv'],
    ['{U}', { U: 'https://b.test/a?b=c&d' }, 'https://b.test/a?b=c&d'],
  ])('fills %s with %j', (code, values, url) => {
    expect(fill('http', code, values).address).toBe(url);
  });

  it.each([
    ['https://a.test{S}', '.b.test', /change the host/],
    ['https://{S}.a.test/', 'b', /change the host/],
    ['https://a.test:{S}/', '81', /change the host/],
    ['{S}/rows', 'https://b.test', /change the host/],
    ['https://a.test/rows/{S}/x', '..', /cannot be/],
    ['{S}', 'file:///rows.csv', /not a web address/],
    ['{S}', '', /Give S a URL/],
  ])('refuses %s with %s', (code, S, message) => {
    expect(() => fill('http', code, { S })).toThrow(message);
  });

  it('takes options after a space', () => {
    expect(fill('http', 'https://a.test/q?a=1 ;Table=Rates;Dates=DMY')).toEqual({
      address: 'https://a.test/q?a=1',
      read: { table: 'Rates', dates: 'dmy' },
    });
  });
});

describe('the code of a TEXT row', () => {
  it('has parameters in its name and its options, and a value adds no option', () => {
    const code = '{File=a.csv};CodePage={Page=65001};Separator=;';
    expect(configuredBody('text', code).inputs.map(({ name }) => name)).toEqual(['File', 'Page']);
    expect(fill('text', code, { File: 'b;Header=none', Page: '1251' })).toEqual({
      address: 'b;Header=none',
      read: { encoding: '1251', separator: ';' },
    });
  });

  it('names an option that has no such choice', () => {
    expect(() => fill('text', 'a.csv;Dates=soon')).toThrow('“soon” is not one of the choices for dates.');
  });
});

it('takes braces and semicolons in a picked file’s name as they are', () => {
  expect(fillBody(addressBody('/{a};CodePage=1.csv'), () => 'x')).toEqual({ address: '/{a};CodePage=1.csv', read: {} });
});
