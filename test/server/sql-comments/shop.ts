export const TYPES = `CREATE SCHEMA IF NOT EXISTS shop;

/** openapi
info:
  title: Shop
  version: 1.10
*/

/** openapi:components:schemas
shop.sort_direction:
  type: string
  enum:
    - asc
    - desc
 */

/** openapi:components:schemas
shop.item:
  type: object
  properties:
    id: { type: integer, format: int64 }
    name: { type: string }
    price: { type: number, x-sql-datatype: "NUMERIC(10, 2)" }
    tags: { type: array, items: { type: string } }
shop.items:
  type: array
  items:
    $ref: '#/components/schemas/shop.item'
 */
`;

export const PATHS = `/** openapi:paths
/shelves/{shelf-name}/items:
  get:
    operationId: shop.list_items
    parameters:
      - { in: path, name: shelf-name, required: true, schema: { type: string } }
      - in: query
        name: direction
        schema:
          $ref: '#/components/schemas/shop.sort_direction'
          default: desc
    responses:
      200:
        description: The items
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/shop.items'
 */
LANGUAGE sql AS $$
  SELECT 9007199254740993, "shelf-name" || ' ' || direction, 1.5, ARRAY['é']
$$;
COMMENT ON FUNCTION shop.list_items IS 'HTTP GET';
`;
