/** A RealTimeToExcel provider: a .NET configuration file that names one database and says when to read it. */
import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { XMLValidator } from 'fast-xml-parser';
import type { Address } from '../../../common/connection.ts';
import { DbeditError } from '../../../common/errors.ts';
import { parseElements, type XmlElement } from '../../../common/format/xml.ts';
import {
  CLOCK_TIME,
  DEFAULT_HOURS,
  DEFAULT_REFRESH_MS,
  type Hours,
  type Polling,
  pollingSchema,
} from '../../../common/quotes/feeds.ts';
import { quoteValue } from '../../../common/values/value.ts';
import { readConnectionString } from '../../db/ado-net.ts';
import { readText } from '../../storage/files.ts';

const MOST_BYTES = 1_000_000;
const WEEKEND: Hours['saturday'][] = ['always', 'once', 'never'];

function invalid(message: string): DbeditError {
  return new DbeditError('invalid', message);
}

function childrenOf(parent: XmlElement | undefined, tag: string): XmlElement[] {
  return parent?.children.filter((child) => child.tag.toLowerCase() === tag.toLowerCase()) ?? [];
}

function attribute({ attributes }: XmlElement, name: string): string {
  return (
    Object.entries(attributes)
      .find(([own]) => own.toLowerCase() === name.toLowerCase())?.[1]
      .trim() ?? ''
  );
}

function rootOf(xml: string): XmlElement {
  if (/<!(?:DOCTYPE|ENTITY)/i.test(xml)) throw invalid('It has a DOCTYPE. Take that out.');
  // The parser's own message may quote a password.
  const verdict = XMLValidator.validate(xml.trimStart());
  if (verdict !== true) throw invalid(`It is not valid XML near line ${verdict.err.line}.`);
  const root = parseElements(xml).find(({ tag }) => tag.toLowerCase() === 'configuration');
  if (!root) throw invalid('It has no <configuration> element.');
  return root;
}

function pollingOf(root: XmlElement): Polling {
  const entries = childrenOf(childrenOf(root, 'appSettings')[0], 'add');
  const given = new Map(entries.map((entry) => [attribute(entry, 'key').toLowerCase(), attribute(entry, 'value')]));
  const setting = <T>(key: string, form: string, read: (text: string) => T | undefined): T | undefined => {
    const text = given.get(key.toLowerCase());
    const value = text ? read(text) : undefined;
    if (text && value === undefined) throw invalid(`Its ${key} cannot be ${quoteValue(text)}. Write ${form}.`);
    return value;
  };
  const clock = (key: string) => setting(key, 'a time such as 09:20:00 -05:00', (text) => CLOCK_TIME.exec(text)?.[0]);
  const weekend = (key: string) => setting(key, '0, 1 or 2', (text) => WEEKEND[Number(text)]);
  const refreshMs = setting('RefreshInterval', 'a time of up to a day, such as 00:00:05', (text) => {
    const [, hours, minutes, seconds = 0] = /^(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?$/.exec(text) ?? [];
    const total = 1000 * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
    return pollingSchema.shape.refreshMs.safeParse(Math.round(total)).data;
  });
  const requestDelayMs = setting('NextRequestDelay', 'whole milliseconds, up to 600000', (text) =>
    /^\d+$/.test(text) ? pollingSchema.shape.requestDelayMs.safeParse(Number(text)).data : undefined,
  );
  return {
    refreshMs: refreshMs ?? DEFAULT_REFRESH_MS,
    requestDelayMs: requestDelayMs ?? 0,
    defaultSchema: setting(
      'DefaultSchema',
      'a schema’s name',
      (text) => pollingSchema.shape.defaultSchema.safeParse(text).data,
    ),
    hours: {
      dataStart: clock('DataStartTime') ?? DEFAULT_HOURS.dataStart,
      dataEnd: clock('DataEndTime') ?? DEFAULT_HOURS.dataEnd,
      loadEnd: clock('LoadEndTime') ?? DEFAULT_HOURS.loadEnd,
      saturday: weekend('LoadOnSaturday') ?? DEFAULT_HOURS.saturday,
      sunday: weekend('LoadOnSunday') ?? DEFAULT_HOURS.sunday,
    },
  };
}

function connectionOf(root: XmlElement, folder: string): ReturnType<typeof readConnectionString> {
  const [section] = childrenOf(root, 'connectionStrings');
  if (childrenOf(section, 'EncryptedData').length > 0)
    throw invalid('Its connection is encrypted for Windows. Decrypt it, or add the database in Settings › Feeds.');
  const [first] = childrenOf(section, 'add');
  if (!first) throw invalid('It has no connection. Add one under <connectionStrings>.');
  return readConnectionString(attribute(first, 'providerName'), attribute(first, 'connectionString'), folder);
}

/** The profile is named after the file. */
export function readProvider(given: string): Address & { polling: Polling } {
  const path = resolve(given);
  if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MOST_BYTES)
    throw new DbeditError('file', `${path} is too large to be a provider. Choose its .config file.`);
  const xml = readText(path);
  try {
    const root = rootOf(xml);
    const { profile, secrets, schema } = connectionOf(root, dirname(path));
    const polling = pollingOf(root);
    return {
      profile: { ...profile, name: basename(path).replace(/(?<=.)\.config$/i, '') },
      secrets,
      polling: { ...polling, defaultSchema: polling.defaultSchema ?? schema },
    };
  } catch (error) {
    const reason = error instanceof DbeditError ? error.message : 'It is not valid XML.';
    throw new DbeditError('file', `The provider ${path} cannot be used. ${reason}`);
  }
}
