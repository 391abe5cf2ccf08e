import { expect, test } from 'vitest';
import { fillLink, isLink, openableLink } from '../../../common/handlers/link.ts';

test.each([
  ['https://a.example/?q={X=1}&r={Y}', 'a&b /#', 'https://a.example/?q=a%26b%20%2F%23&r=a%26b%20%2F%23'],
  ['https://a.example/{X}', '\ud800$&', 'https://a.example/%EF%BF%BD%24%26'],
  ['https://{X}.a.example/', 'b.example/', 'https://b.example%2F.a.example/'],
  ['https://a.example:{X}/', '1@b.example', 'https://a.example:1%40b.example/'],
  ['www.a.example/{X}', 'é', 'https://www.a.example/%C3%A9'],
  ['{X}', 'https://a.example/?b=1&c', 'https://a.example/?b=1&c'],
  ['http://{X}', 'a.example:81/a?b=1', 'http://a.example:81/a?b=1'],
  ['http://{X}', 'https://a.example/', 'https://a.example/'],
  ['mailto:{X}&subject=A b&body={X},%0A', 'a@b?c', 'mailto:a@b%3Fc?subject=A%20b&body=a%40b%3Fc,%0A'],
  ['mailto:{X}?subject=#1&body=5%', 'a@b', 'mailto:a@b?subject=%231&body=5%25'],
])('%s with %j', (code, value, link) => {
  expect(fillLink(code, () => value)).toBe(link);
});

test.each([
  ['{X}', 'javascript:alert(1)'],
  ['{X}', 'https://a.example/\nb'],
  ['http://{X}', 'file:///a'],
  ['http://{X}', ''],
  ['https://a.example{X}', '.b.example'],
  ['https://{X}a.example/', 'b'],
  ['{X}a.example', 'www.b'],
  ['file:///{X}', 'a'],
])('%s with %j is refused', (code, value) => {
  const denied = expect.objectContaining({ failure: expect.objectContaining({ code: 'denied' }) });
  expect(() => fillLink(code, () => value)).toThrow(denied);
});

test('links are told from commands and from other text', () => {
  expect([' MAILTO:{X}', 'https://a', 'httpd -v', '{X}'].map(isLink)).toEqual([true, true, false, false]);
  expect(['www.a.example/b', 'a.example', 'ftp://a'].map(openableLink)).toEqual([
    'https://www.a.example/b',
    null,
    null,
  ]);
});
