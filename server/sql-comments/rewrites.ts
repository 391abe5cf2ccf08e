/** nginx rules that turn the documented paths into calls of their functions. */
import { percentDecoded } from './document.ts';
import { type Operation, PATH_PARAMETER } from './operations.ts';
import type { Target } from './targets.ts';
import { fault } from './tree.ts';

const MAX_CAPTURES = 9;

function hexBytes(text: string, prefix: string): string {
  return [...Buffer.from(text)].map((byte) => prefix + byte.toString(16).toUpperCase().padStart(2, '0')).join('');
}

/** nginx matches the decoded path, byte by byte. */
function patternOf(path: string): string {
  const pieces = path.replace(/\/$/, '').split(PATH_PARAMETER);
  const exact = (text: string): string =>
    percentDecoded(text).replace(/[^\w/~-]/gu, (found) => (found === '.' ? '\\.' : hexBytes(found, '\\x')));
  return `^${pieces.map((piece, index) => (index % 2 === 1 ? '([^/]+)' : exact(piece))).join('')}/?$`;
}

function replacementOf({ node, path, function: routine }: Operation, target: Target): string {
  const destination = target.path(routine);
  if (/[$?]/.test(destination) || /\/|^\.\.?$/.test(routine.name))
    throw fault(node.at, `nginx cannot rewrite to ${destination}. Name the function without $, ? or /.`);
  const names = [...path.matchAll(PATH_PARAMETER)].map(([, name = '']) => target.parameter(name));
  if (names.length > MAX_CAPTURES) throw fault(node.at, `nginx takes at most ${MAX_CAPTURES} parameters from a path.`);
  const query = names.map((name, at) => `${name.replace(/[^\w.~-]/gu, (found) => hexBytes(found, '%'))}=$${at + 1}`);
  const text = destination + (query.length > 0 ? `?${query.join('&')}` : '');
  return /^[\w/.~?&=$%-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Sorts /users/me before /users/{id}.json, and that before /users/{id}. */
function generality(path: string): string {
  return path
    .split('/')
    .map((segment) => (/^\{[^{}]+\}$/.test(segment) ? 2 : segment.includes('{') ? 1 : 0))
    .join('');
}

export function rewritesFor(operations: Operation[], target: Target): string {
  const patterns = operations.map(({ path }) => patternOf(path));
  const rules = operations.map((operation, index) => {
    const { node, method, path } = operation;
    const pattern = patterns[index];
    const alike = operations.filter((other, at) => patterns[at] === pattern && other !== operation);
    const twin = alike.find((other) => other.method === method);
    if (twin) throw fault(node.at, `${path} and ${twin.path} match the same requests. Keep one of them.`);
    const rewrite = `rewrite ${pattern} ${replacementOf(operation, target)} break;`;
    const test =
      method === 'GET' && !alike.some((other) => other.method === 'HEAD') ? '~ ^(?:GET|HEAD)$' : `= ${method}`;
    const rule = method === 'GET' && alike.length === 0 ? rewrite : `if ($request_method ${test}) {\n    ${rewrite}\n}`;
    return { order: generality(path), text: `# ${method} ${path.replace(/\p{Cc}/gu, ' ')}\n${rule}\n` };
  });
  const heading = '# Written by dbedit openapi. Include it in the location that holds proxy_pass.\n';
  return [heading, ...rules.toSorted((a, b) => a.order.localeCompare(b.order)).map(({ text }) => text)].join('\n');
}
