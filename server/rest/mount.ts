import { Refusal } from '../../main/db/publisher.ts';
import { PROBLEM_TYPE, Problem } from '../problem.ts';
import type { Site } from '../site.ts';
import { commandRunner } from './commands.ts';
import { openDatabase } from './database.ts';
import type { Endpoint } from './endpoint.ts';
import type { RestServices, Route } from './feature.ts';
import { restFeatures } from './features.ts';
import { Findings } from './findings.ts';
import { addRoutes } from './http.ts';
import { invalid, type Operation, type Reading } from './operation.ts';
import { Router } from './router.ts';
import { type Served, servedOf } from './served.ts';
import { fileOperations } from './sources/files.ts';
import { routineOperations } from './sources/routines.ts';
import { tableOperations } from './sources/tables.ts';

async function operationsOf(reading: Reading): Promise<Operation[]> {
  try {
    return [
      ...(await routineOperations(reading)),
      ...(await tableOperations(reading)),
      ...(await fileOperations(reading)),
    ];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw invalid(
      `The database's catalog cannot be read: ${error.message}. Check the SimilarTo patterns of NpgsqlRest.`,
    );
  }
}

export interface RestApi {
  routes: Route[];
  /** The name of the database behind them. */
  database?: string;
}

/** Publishes the annotated routines, tables and SQL files of the PostgreSQL connection, if there is one. */
export async function mountRest(site: Site, hasOData: boolean): Promise<RestApi> {
  const warnOfNone = (advice: string): void => {
    if (!hasOData) site.log.warn(`There is no endpoint to serve. ${advice}`);
  };
  const opened = await openDatabase(site);
  if (!opened) {
    warnOfNone('REST endpoints need a PostgreSQL database. Give one, or publish tables with --odata.');
    return { routes: [] };
  }
  const { publisher, connection } = opened;
  const router = new Router();
  const served = new Map<Endpoint, Served>();
  const services: RestServices = {
    origin: publisher.origin,
    command: commandRunner(site, publisher),
    rows: (endpoint, call) => served.get(endpoint)?.execution.rows(call) ?? Promise.reject(new Problem(404)),
    invoke: (request) =>
      router.invoke(request).catch((error) => {
        if (!(error instanceof Problem)) throw error;
        return { status: error.status, headers: { ...error.headers, 'content-type': PROBLEM_TYPE }, body: error.body };
      }),
  };
  const features = await restFeatures(site, services);
  const reading = { site, publisher, known: new Set(features.flatMap((feature) => feature.annotations)) };
  const findings = new Findings();
  for (const operation of await operationsOf(reading)) {
    try {
      const one = servedOf(operation, features, reading);
      router.add(one);
      served.set(one.endpoint, one);
      for (const warning of one.warnings) findings.warn(operation.subject, warning);
    } catch (error) {
      findings.closed(operation.subject, error);
    }
  }
  findings.report(site.log);
  if (served.size === 0) warnOfNone("Put HTTP into a function's comment, or publish tables with --odata.");
  await addRoutes(site, router.targets);
  return { routes: [...served.values()].map(({ route }) => route), database: connection.profile.database };
}
