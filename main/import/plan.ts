/** Decides which source column goes where, and finds all that is wrong before a row is read. */

import type { Column } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import type { Description } from '../../common/description.ts';
import {
  type ImportRequest,
  MAX_CONFIGURED_ROWS,
  type Obstacle,
  type PlannedColumn,
} from '../../common/import/plan.ts';
import type { Reading, SourceColumn } from '../../common/sources/reading.ts';
import { hasDefault } from '../../common/values/check.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { bySource, listed, matcher } from './match.ts';
import { planNew } from './plan-new.ts';
import type { Link, Planned } from './planned.ts';
import { openTarget, refuseReadOnly } from './target.ts';

export async function planImport(lookup: Lookup, reading: Reading, request: ImportRequest): Promise<Planned> {
  refuseReadOnly(lookup);
  const planned = await (request.job === 'create' ? planNew : planExisting)(lookup, reading.columns, request);
  const typed = planned.links.filter(({ column }) => column.type.kind !== 'text').map(({ source }) => source);
  for (const doubt of reading.doubts)
    if (doubt.columns?.some((name) => typed.includes(name)))
      planned.plan.obstacles.push({ message: doubt.message, doubt });
  return planned;
}

/** The columns that a new row needs a value for, and that the source does not bring. */
export function missingColumns({ description, links }: Pick<Planned, 'description' | 'links'>): Column[] {
  return description.columns.filter(
    (column) =>
      column.canInsert &&
      !hasDefault(column) &&
      column.preset === undefined &&
      !links.some((link) => link.column === column),
  );
}

async function planExisting(lookup: Lookup, sources: SourceColumn[], request: ImportRequest): Promise<Planned> {
  const target = await openTarget(lookup, request);
  const { description } = target;
  const { label, can, transactional, readOnlyReason } = description;
  const merges = request.job === 'merge';
  const obstacles: Obstacle[] = [];
  if (!can.insert && !(merges && can.update))
    obstacles.push({
      message: readOnlyReason ? `${label} cannot be changed. ${readOnlyReason}` : `Rows cannot be added to ${label}.`,
    });
  const closed = obstacles.length > 0;
  const find = matcher(description.columns);
  const chosen = bySource(sources, request.map);
  // A merge compares a locked column, and refuses only a change to it.
  const takes = ({ canInsert, generated, name }: Column): boolean =>
    canInsert || (merges && (generated !== 'computed' || (request.key ?? description.key).includes(name)));
  const claimed = new Set([...chosen.values()].flatMap((name) => (name === null ? [] : find(name))));
  const links: Link[] = [];
  const columns = sources.map(({ name: source }, at): PlannedColumn => {
    const choice = chosen.get(source);
    if (choice === null) return { source, target: null, left: 'chosen' };
    const fitting = find(choice ?? source).filter((column) => choice !== undefined || !claimed.has(column));
    const [column] = fitting;
    const refuse = (message: string): void => void obstacles.push({ message, settledBy: 'map' });
    const earlier = links.find((link) => link.column === column);
    if (fitting.length > 1) refuse(`“${source}” could be any of ${listed(fitting.map(({ name }) => name))}.`);
    else if (earlier) refuse(`“${earlier.source}” and “${source}” both go to ${earlier.column.label}.`);
    else if (!column && choice !== undefined) refuse(`${label} has no column “${choice}”.`);
    if (!column || earlier || fitting.length > 1) return { source, target: null, left: 'unmatched' };
    if (!takes(column)) {
      if (!closed && (choice !== undefined || !column.generated))
        refuse(`${column.label} is read-only, so “${source}” cannot go there.`);
      return { source, target: null, left: 'read-only' };
    }
    links.push({ at, source, column });
    return { source, target: column.name };
  });

  const brought = [
    ...links.map(({ column }) => column.name),
    ...columns.flatMap(({ source, left }) => (left === 'read-only' ? (find(source)[0]?.name ?? []) : [])),
  ];
  const keys = [description.key, ...description.uniqueKeys.map((unique) => unique.columns)];
  const key = request.key
    ? [
        ...new Set(
          request.key.map(
            (name) => find(name)[0]?.name ?? links.find(({ source }) => source === name)?.column.name ?? name,
          ),
        ),
      ]
    : (keys.find((names) => names.length > 0 && names.every((name) => brought.includes(name))) ?? []);
  const absent = key.filter((name) => !links.some(({ column }) => column.name === name));
  const missing = merges ? [] : missingColumns({ description, links });
  if (closed) obstacles.length = 1;
  else if (links.length === 0) {
    const names = listed(description.columns.map(({ name }) => name));
    obstacles.push({
      message: `No column of the source matches one of ${label}, which has ${names}.`,
      settledBy: 'map',
    });
  } else if (merges && key.length === 0) {
    const why =
      description.key.length > 0
        ? `The source lacks ${listed(description.key)}, the key of ${label}`
        : `${label} has no key`;
    obstacles.push({ message: `${why}. Choose the columns that tell its rows apart.`, settledBy: 'key' });
  } else if (merges && absent.length > 0) {
    obstacles.push({
      message: `No column of the source goes to ${listed(absent)}, so rows cannot be merged by it.`,
      settledBy: 'key',
    });
  } else if (missing.length > 0) {
    const names = listed(missing.map((column) => column.label));
    obstacles.push({
      message: `${label} requires ${names}, and no column of the source goes there.`,
      settledBy: 'map',
    });
  }
  const rollsBack = transactional && !description.setup?.saving.alone;
  const warnings = rollsBack
    ? []
    : [`${label} has no transactions: if the database refuses a row, the rows before it stay written.`];
  const targets = description.columns.filter(takes).map(({ name, label: own }) => ({ name, label: own }));
  const table = description.target ?? request.table;
  return {
    plan: { table, columns, targets, key, replaces: false, transactional: rollsBack, warnings, obstacles },
    links,
    description,
    target,
  };
}

export function tooManyRows({ label }: Description): string {
  return `The configuration has a say in saving ${label}, so one import can add or change ${formatCount(MAX_CONFIGURED_ROWS)} of its rows at most. Split the source.`;
}
