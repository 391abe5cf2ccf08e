import type { ObjectName } from '../../../common/catalog.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { Routine, RoutineArgument, Session } from '../driver.ts';
import { bind, sql } from '../sql.ts';
import { columnType } from './types.ts';

export async function readRoutine(session: Session, { schema, name }: ObjectName): Promise<Routine | null> {
  const inSchema = schema === null ? ['DATABASE()'] : bind(schema);
  const [routine] = await catalogRows(
    session,
    sql`SELECT ROUTINE_TYPE, ROUTINE_COMMENT, ROUTINE_SCHEMA, ROUTINE_NAME, ROUTINE_DEFINITION, SQL_MODE, SQL_DATA_ACCESS
        FROM information_schema.ROUTINES
        WHERE ROUTINE_SCHEMA = ${inSchema} AND ROUTINE_NAME = ${bind(name)} ORDER BY ROUTINE_TYPE DESC`,
  );
  if (!routine) return null;
  const [type = '', comment, home = '', spelled = name, body = '', mode = '', access] = routine;
  const parameters = await catalogRows(
    session,
    sql`SELECT PARAMETER_NAME, DTD_IDENTIFIER, CHARACTER_SET_NAME, LOWER(PARAMETER_MODE) FROM information_schema.PARAMETERS
        WHERE SPECIFIC_SCHEMA = ${inSchema} AND SPECIFIC_NAME = ${bind(name)} AND ROUTINE_TYPE = ${bind(type)}
          AND ORDINAL_POSITION > 0 ORDER BY ORDINAL_POSITION`,
  );
  // Under these modes the body's quotes or backslashes mean something else than they do in this session.
  const readsAlike =
    !(/ANSI_QUOTES/.test(mode) && body.includes('"')) && !(/NO_BACKSLASH/.test(mode) && body.includes('\\'));
  return {
    object: { schema: home, name: spelled },
    type: type === 'PROCEDURE' ? 'procedure' : 'function',
    comment: comment || null,
    arguments: parameters.map(
      ([parameter = '', declared = '', charset = '', passing]): RoutineArgument => ({
        name: parameter,
        type: columnType(declared, charset),
        mode: passing === 'out' || passing === 'inout' ? passing : 'in',
        optional: false,
      }),
    ),
    body: (readsAlike && body) || null,
    bodySchema: home,
    single: type === 'FUNCTION',
    reads: type === 'FUNCTION' ? access !== 'MODIFIES SQL DATA' : access === 'READS SQL DATA',
  };
}
