import { catalogRows } from '../catalog-rows.ts';
import type { Session, Survey, SurveyRequest } from '../driver.ts';
import { bind, joinSql, sql } from '../sql.ts';
import { currentDatabase, userSchema } from './catalog.ts';

/** The framework's own database. */
const FRAMEWORK = 'xls';
/** Listing a table's columns opens its file, so on a crowded server only the smaller other databases are searched. */
const MOST_OTHER_TABLES = 2000;

export async function readSurvey(session: Session, { markers, routines }: SurveyRequest): Promise<Survey> {
  const current = await currentDatabase(session);
  const sizes = await catalogRows(session, [
    `SELECT TABLE_SCHEMA, COUNT(*) FROM information_schema.TABLES WHERE ${userSchema('TABLE_SCHEMA')} GROUP BY 1 ORDER BY 2, 1`,
  ]);
  const isOwn = (schema: string): boolean => schema === current || schema === FRAMEWORK;
  let others = 0;
  const searched = sizes.flatMap(([schema = '', count]) => {
    if (!isOwn(schema)) others += Number(count);
    return isOwn(schema) || others <= MOST_OTHER_TABLES ? [bind(schema)] : [];
  });
  const relations = await catalogRows(
    session,
    sql`SELECT TABLE_SCHEMA, TABLE_NAME, GROUP_CONCAT(HEX(COLUMN_NAME)) FROM information_schema.COLUMNS
        WHERE TABLE_SCHEMA IN (${joinSql([...searched, bind(FRAMEWORK)], ', ')})
        GROUP BY 1, 2 HAVING SUM(LOWER(COLUMN_NAME) IN ('${markers.join("', '")}')) > 0`,
  );
  const named = await catalogRows(
    session,
    sql`SELECT ROUTINE_SCHEMA, ROUTINE_NAME FROM information_schema.ROUTINES
        WHERE ${userSchema('ROUTINE_SCHEMA')} AND LOWER(ROUTINE_NAME) REGEXP ${bind(routines)}`,
  );
  return {
    defaultSchema: current,
    relations: relations.map(([schema = '', name = '', columns = '']) => ({
      object: { schema, name },
      columns: columns.split(',').map((hex) => Buffer.from(hex, 'hex').toString()),
      foreign: !isOwn(schema),
    })),
    routines: named.map(([schema = '', name = '']) => ({ schema, name })),
  };
}
