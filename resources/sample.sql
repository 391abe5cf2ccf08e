-- The books of a fictional wholesaler of speciality coffee and tea, for 2026.
-- The companies, people, quantities and prices are invented; only places and ticker symbols are real.
-- It fills the configuration tables too, so framework/sqlite.sql has to run first.

-- One transaction, whether or not the caller has opened one.
SAVEPOINT sample;

CREATE TABLE customers (
  id           integer PRIMARY KEY,
  company      varchar(60) NOT NULL UNIQUE,
  contact      varchar(60),
  city         varchar(40),
  country      varchar(40),
  segment      text NOT NULL DEFAULT 'Café' CHECK (segment IN ('Café', 'Hotel', 'Restaurant', 'Retail', 'Office')),
  credit_limit decimal(12,2) NOT NULL DEFAULT 1000 CHECK (credit_limit >= 0),
  since        date NOT NULL DEFAULT CURRENT_DATE,
  active       boolean NOT NULL DEFAULT 1,
  email        varchar(80) UNIQUE,
  notes        text
);

CREATE TABLE products (
  id          integer PRIMARY KEY,
  sku         varchar(12) NOT NULL UNIQUE,
  name        varchar(60) NOT NULL,
  category    text NOT NULL DEFAULT 'Coffee' CHECK (category IN ('Coffee', 'Tea')),
  origin      varchar(40),
  price       decimal(12,2) NOT NULL CHECK (price >= 0),
  stock       integer NOT NULL DEFAULT 0,
  organic     boolean NOT NULL DEFAULT 0,
  details     json CHECK (details IS NULL OR json_valid(details)),
  description text,
  label       blob
);

CREATE TABLE orders (
  id          integer PRIMARY KEY,
  customer_id integer NOT NULL REFERENCES customers (id),
  ordered_on  date NOT NULL DEFAULT CURRENT_DATE,
  status      text NOT NULL DEFAULT 'draft' CHECK (status IN ('draft', 'confirmed', 'shipped', 'paid', 'cancelled')),
  shipped_at  datetime,
  freight     decimal(12,2) NOT NULL DEFAULT 0,
  reference   varchar(20),
  notes       text
);
CREATE INDEX orders_by_customer ON orders (customer_id);

CREATE TABLE order_lines (
  order_id   integer NOT NULL REFERENCES orders (id) ON UPDATE CASCADE ON DELETE CASCADE,
  line       integer NOT NULL,
  product_id integer NOT NULL REFERENCES products (id),
  quantity   integer NOT NULL DEFAULT 1 CHECK (quantity > 0),
  unit_price decimal(12,2) NOT NULL,
  discount   decimal(4,2) NOT NULL DEFAULT 0 CHECK (discount BETWEEN 0 AND 1),
  amount     decimal(12,2) GENERATED ALWAYS AS (round(quantity * unit_price * (1 - discount), 2)) STORED,
  PRIMARY KEY (order_id, line)
);
CREATE INDEX order_lines_by_product ON order_lines (product_id);

CREATE TABLE cashbook (
  id      integer PRIMARY KEY,
  date    date NOT NULL DEFAULT CURRENT_DATE,
  account varchar(20) NOT NULL DEFAULT 'Bank',
  company varchar(60),
  item    varchar(60),
  debit   decimal(12,2),
  credit  decimal(12,2),
  checked boolean NOT NULL DEFAULT 0
);

CREATE TABLE watchlist (
  symbol    varchar(10) NOT NULL PRIMARY KEY,
  name      varchar(60) NOT NULL,
  quantity  integer NOT NULL DEFAULT 0,
  cost      decimal(12,2),
  bought_on date
);

-- A summary, and so read-only.
CREATE VIEW monthly_sales AS
SELECT strftime('%Y-%m', o.ordered_on) AS month,
       count(DISTINCT o.id) AS orders,
       round(total(l.amount) FILTER (WHERE p.category = 'Coffee'), 2) AS coffee,
       round(total(l.amount) FILTER (WHERE p.category = 'Tea'), 2) AS tea,
       round(total(l.amount), 2) AS total
FROM orders o
JOIN order_lines l ON l.order_id = o.id
JOIN products p ON p.id = l.product_id
WHERE o.status NOT IN ('draft', 'cancelled')
GROUP BY month;

-- Editable, through its triggers.
CREATE VIEW price_list AS
SELECT id, sku, name, category, price FROM products;

CREATE TRIGGER price_list_insert INSTEAD OF INSERT ON price_list BEGIN
  INSERT INTO products (id, sku, name, category, price)
  VALUES (NEW.id, NEW.sku, NEW.name, coalesce(NEW.category, 'Coffee'), NEW.price);
END;

CREATE TRIGGER price_list_update INSTEAD OF UPDATE ON price_list BEGIN
  UPDATE products
  SET id = NEW.id, sku = NEW.sku, name = NEW.name, category = NEW.category, price = NEW.price
  WHERE id = OLD.id;
END;

CREATE TRIGGER price_list_delete INSTEAD OF DELETE ON price_list BEGIN
  DELETE FROM products WHERE id = OLD.id;
END;

-- random() takes no seed, so three Lehmer generators supply the same "chance" on every machine.
CREATE TEMP TABLE dice (n integer PRIMARY KEY, a integer, b integer, c integer);
WITH RECURSIVE roll (n, a, b, c) AS (
  SELECT 1, 20260101, 77345981, 912873465
  UNION ALL
  SELECT n + 1, a * 48271 % 2147483647, b * 16807 % 2147483647, c * 69621 % 2147483647 FROM roll WHERE n < 4500
)
INSERT INTO dice SELECT * FROM roll;

-- Ten customers in each of twelve countries. A company's place in its list decides its segment.
WITH RECURSIVE
market (m, country, cities, first_names, last_names, companies) AS (VALUES
  (0, 'United Kingdom', '["Bristol","Edinburgh","London","York"]',
   '["Imogen","Callum","Priya","Owen","Harriet"]', '["Ashworth","Okafor","Pryce","Lindley"]',
   '["Wren & Kettle","The Saltmarsh Hotel","Little Heron Coffee","Pennywort Pantry","Thistle & Rye",
     "Second Whistle","Inkwell Yard Studios","The Drowsy Otter","Marlow Fen Grocers","Copper Beech House"]'),
  (1, 'France', '["Lyon","Nantes","Paris","Besançon"]',
   '["Élodie","Mathis","Inès","Benoît","Camille"]', '["Lefèvre","Garnier","Roussel","Chéreau"]',
   '["Café des Hirondelles","Hôtel Belle Écluse","Le Moulin Rêveur","Épicerie Trois Quais","Bistrot Mirabelle",
     "La Tasse Bleue","Atelier Clairvoie","Maison Noisette","Comptoir des Brumes","Auberge du Héron"]'),
  (2, 'Germany', '["München","Hamburg","Köln","Leipzig"]',
   '["Jürgen","Annika","Lukas","Maren","Sören"]', '["Köhler","Brandt","Yilmaz","Vogt"]',
   '["Kaffeehaus Morgenröte","Hotel Lindenufer","Bohne & Blüte","Feinkost Rabenau","Gasthaus Grüne Gans",
     "Café Nebelkrähe","Kontor Siebenstein","Fräulein Zimt","Teeladen Möwenflug","Pension Fuchsbrücke"]'),
  (3, 'Spain', '["Málaga","Valencia","Bilbao","Madrid"]',
   '["Lucía","Andrés","Nuria","Iñigo","Pilar"]', '["Muñoz","Serrano","Ibáñez","Vidal"]',
   '["Café La Cigüeña","Hotel Patio de Limón","El Grano Errante","Colmado Azafrán","Mesón Río Claro",
     "Taza y Media","Estudio Veleta","La Mañana Lenta","Despensa del Faro","Posada Los Vencejos"]'),
  (4, 'Sweden', '["Göteborg","Malmö","Uppsala","Umeå"]',
   '["Åsa","Linus","Freja","Björn","Tove"]', '["Sjöberg","Lindqvist","Ekström","Hedlund"]',
   '["Kafé Blåmesen","Hotell Norrskär","Fika på Hörnet","Skafferiet Lönn","Krogen Tre Åror",
     "Bönan & Björken","Byrå Snöljus","Lilla Ekorren","Tehandeln Måsen","Pensionat Sjöglim"]'),
  (5, 'Italy', '["Torino","Trieste","Bologna","Forlì"]',
   '["Giulia","Niccolò","Chiara","Matteo","Ilaria"]', '["Ferraro","Bellini","Cantù","Moretti"]',
   '["Caffè del Pettirosso","Albergo Due Cipressi","Bar Lunastorta","Bottega Nocciola","Osteria della Nebbia",
     "Il Chicco Curioso","Studio Meridiana","Tazzina Felice","Drogheria Ventotto","Locanda Fiordisale"]'),
  (6, 'Netherlands', '["Utrecht","Rotterdam","Haarlem","Groningen"]',
   '["Sanne","Daan","Maaike","Joris","Zoë"]', '["de Wit","Verhoef","Bakker","van Loon"]',
   '["Koffiebar De Reiger","Hotel Stille Gracht","Boon & Bries","De Kleine Voorraad","Eethuis Zeewind",
     "Het Derde Kopje","Bureau Polderlicht","Mokka aan de Kade","Theewinkel Kievit","Herberg De Wilgen"]'),
  (7, 'Portugal', '["Porto","Évora","Lisboa","Setúbal"]',
   '["João","Beatriz","Tomás","Inês","Duarte"]', '["Gonçalves","Simões","Pacheco","Brandão"]',
   '["Café Andorinha Azul","Hotel Maré Serena","Grão de Bruma","Mercearia São Telmo","Tasca do Limoeiro",
     "A Chávena Torta","Oficina Farol Novo","Bica & Canela","Empório Alecrim","Casa das Cegonhas"]'),
  (8, 'Ireland', '["Galway","Cork","Dublin","Sligo"]',
   '["Siobhán","Cian","Aoife","Pádraig","Niamh"]', '["Devlin","Keane","Hartigan","Molloy"]',
   '["The Idle Puffin","Rowan Strand Hotel","Soft Day Coffee","Larkin Lane Larder","Samphire & Smoke",
     "Bramble Quay Café","Tidemark Works","The Wandering Cup","Curlew Provisions","Fuchsia Hill Lodge"]'),
  (9, 'Denmark', '["København","Aarhus","Odense","Helsingør"]',
   '["Søren","Ida","Mikkel","Signe","Asger"]', '["Nørgaard","Holm","Kjær","Lauridsen"]',
   '["Kaffebar Rødkælk","Hotel Klitrose","Bønne & Bølge","Købmand Hyld","Spisehuset Tang",
     "Café Morgendug","Tegnestuen Fyrlys","Den Lune Kop","Tehuset Svalen","Strandgården Ravn"]'),
  (10, 'Poland', '["Kraków","Gdańsk","Wrocław","Poznań"]',
   '["Zofia","Michał","Hanna","Paweł","Iga"]', '["Wójcik","Mazur","Sikora","Kaczmarek"]',
   '["Kawiarnia Pod Sową","Hotel Srebrna Lipa","Ziarno i Para","Spiżarnia Jaskółka","Gospoda Trzy Wierzby",
     "Mała Filiżanka","Pracownia Bursztyn","Czarny Czajnik","Herbaciarnia Mgła","Dworek Żurawi"]'),
  (11, 'Canada', '["Montréal","Halifax","Victoria","Toronto"]',
   '["Renée","Noah","Mei","Félix","Avery"]', '["Tremblay","Dhillon","MacIsaac","Côté"]',
   '["Snowy Owl Espresso","Tamarack Point Inn","Café Premier Flocon","Portage Lane Market","Juniper & Char",
     "Loon Call Coffee","Northlight Commons","The Early Ferry","Fiddlehead Fine Foods","Cedar Narrows Lodge"]')
),
person AS (
  SELECT d.n AS id, d.a, d.b, d.c, country, company.value AS company,
         '["Café","Hotel","Café","Retail","Restaurant","Café","Office","Café","Retail","Hotel"]' ->> company.key AS segment,
         cities ->> (d.a % 4) AS city,
         (first_names ->> (company.key % 5)) || ' ' || (last_names ->> (company.key % 4)) AS contact
  FROM market, json_each(companies) AS company
  -- Deals the countries out in turn, each starting at another place in its list, so that neighbouring rows differ.
  JOIN dice d ON d.n = (company.key + m * 3) % 10 * 12 + m + 1
),
accent (k, letter, plain) AS (
  SELECT key, substr(value, 1, 1), substr(value, 2)
  FROM json_each('[" .","áa","ãa","Åa","æae","çc","ée","èe","êe","ëe","Ée","íi","îi","łl","ñn","óo","òo","ôo","õo","öo","øo","ùu","üu"]')
),
mailbox (id, k, name) AS (
  SELECT id, 0, lower(contact) FROM person
  UNION ALL
  SELECT id, k + 1, replace(name, letter, plain) FROM mailbox JOIN accent USING (k)
)
INSERT INTO customers (id, company, contact, city, country, segment, credit_limit, since, active, email, notes)
SELECT id, company, contact, city, country, segment,
       (4 + b % 17) * iif(segment IN ('Hotel', 'Retail'), 1000, 250),
       date('2018-02-01', ((id - 1) * 24 + c % 20) || ' days'),
       id % 13 <> 9,
       name || '@example.com',
       iif(id % 13 = 9, 'Account on hold',
           '["Deliver before 8:00","Whole beans only","Wants samples of new harvests","Invoices by email",
             "Closed on Mondays","Ring at the side door"]' ->> (c % 17))
FROM person JOIN mailbox USING (id)
WHERE k = (SELECT count(*) FROM accent);

-- Twenty coffees and teas, each in three sizes.
WITH
leaf_or_bean (k, category, code, name, origin, style, per_kg, flavours) AS (VALUES
  (0, 'Coffee', 'YIR', 'Yirgacheffe', 'Ethiopia', 'washed', 34, '["jasmine","bergamot","peach"]'),
  (1, 'Coffee', 'GUJ', 'Guji Highlands', 'Ethiopia', 'natural', 36, '["blueberry","cocoa","rose"]'),
  (2, 'Coffee', 'NYE', 'Nyeri AA', 'Kenya', 'washed', 39, '["blackcurrant","grapefruit","cane sugar"]'),
  (3, 'Coffee', 'HUI', 'Huila Supremo', 'Colombia', 'washed', 28, '["caramel","red apple","orange"]'),
  (4, 'Coffee', 'TAR', 'Tarrazú', 'Costa Rica', 'honey', 32, '["apricot","almond","toffee"]'),
  (5, 'Coffee', 'ANT', 'Antigua', 'Guatemala', 'washed', 29, '["dark chocolate","plum","spice"]'),
  (6, 'Coffee', 'CER', 'Cerrado', 'Brazil', 'natural', 22, '["hazelnut","milk chocolate","raisin"]'),
  (7, 'Coffee', 'GYO', 'Gayo Mountain', 'Indonesia', 'wet-hulled', 27, '["cedar","molasses","clove"]'),
  (8, 'Coffee', 'KIV', 'Lake Kivu', 'Rwanda', 'washed', 31, '["cranberry","black tea","honey"]'),
  (9, 'Coffee', 'BOQ', 'Boquete Geisha', 'Panama', 'washed', 96, '["orange blossom","papaya","lime"]'),
  (10, 'Coffee', 'CAJ', 'Cajamarca Decaf', 'Peru', 'water-processed', 30, '["fudge","walnut","fig"]'),
  (11, 'Coffee', 'MAR', 'Marcala Espresso', 'Honduras', 'washed', 24, '["praline","cherry","brown sugar"]'),
  (12, 'Tea', 'DAR', 'Darjeeling First Flush', 'India', 'black', 88, '["muscatel","spring flowers","almond"]'),
  (13, 'Tea', 'ASM', 'Assam Golden Tips', 'India', 'black', 46, '["malt","honey","dates"]'),
  (14, 'Tea', 'SEN', 'Shizuoka Sencha', 'Japan', 'green', 72, '["cut grass","sea air","sweet pea"]'),
  (15, 'Tea', 'HOJ', 'Kyoto Hōjicha', 'Japan', 'roasted green', 58, '["toast","caramel","chestnut"]'),
  (16, 'Tea', 'LON', 'Longjing', 'China', 'green', 94, '["chestnut","butter","orchid"]'),
  (17, 'Tea', 'SIL', 'Silver Needle', 'China', 'white', 128, '["melon","hay","honeysuckle"]'),
  (18, 'Tea', 'ALI', 'Alishan Oolong', 'Taiwan', 'oolong', 112, '["lilac","cream","pear"]'),
  (19, 'Tea', 'UVA', 'Uva Highlands', 'Sri Lanka', 'black', 42, '["wintergreen","citrus","oak"]')
),
pack (s, category, grams, size, markup) AS (VALUES
  (1, 'Coffee', 250, '250 g', 1.3), (2, 'Coffee', 1000, '1 kg', 1.0), (3, 'Coffee', 3000, '3 kg', 0.9),
  (1, 'Tea', 100, '100 g', 1.3), (2, 'Tea', 250, '250 g', 1.15), (3, 'Tea', 1000, '1 kg', 1.0)
)
INSERT INTO products (id, sku, name, category, origin, price, stock, organic, details, description, label)
SELECT n, printf('%s-%s-%04d', substr(category, 1, 1), code, grams), name || ', ' || size, category, origin,
       round(round(per_kg * markup * grams / 1000.0 * 2) / 2 - 0.05, 2),
       a % 240,
       k % 3 = 1,
       json_object('grams', grams, 'style', style, 'flavours', json(flavours)),
       printf('%s is our %s %s from %s, bought from the same growers each season. Expect %s first, then %s, and a long finish of %s.',
              name, style, lower(category), origin, flavours ->> 0, flavours ->> 1, flavours ->> 2)
         || char(10, 10)
         || iif(category = 'Coffee',
                'Roasted to order on Tuesdays and Fridays. Rest it for a week, then brew 60 g to the litre at 94 °C.',
                'Packed in a resealable pouch. Steep 12 g to the litre, and keep the leaves for a second pot.'),
       iif(s = 1, CAST(printf(
         '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 60"><rect width="120" height="60" rx="8" fill="#0f766e"/>'
         || '<text x="60" y="39" font-size="26" text-anchor="middle" fill="#fff">%s</text></svg>', code) AS blob), NULL)
FROM leaf_or_bean JOIN pack USING (category) JOIN dice ON n = k * 3 + s;

-- An order's age decides how far it has got.
WITH placed AS (
  SELECT n, a, b, c,
         -- Spread over the 258 working days from Monday 5 January.
         date('2026-01-05', (day + day / 5 * 2) || ' days') AS ordered_on,
         CASE WHEN b % 37 = 0 THEN 'cancelled'
              WHEN n > 892 THEN 'draft'
              WHEN n > 874 THEN 'confirmed'
              WHEN n > 820 OR b % 53 = 0 THEN 'shipped'
              ELSE 'paid' END AS status
  FROM (SELECT *, (n - 1) * 258 / 900 AS day FROM dice WHERE n <= 900)
)
INSERT INTO orders (id, customer_id, ordered_on, status, shipped_at, freight, reference, notes)
SELECT 1000 + n, 1 + a % 120, ordered_on, status,
       iif(status IN ('shipped', 'paid'), datetime(ordered_on, (1 + c % 3) || ' days', (480 + b % 108 * 5) || ' minutes'), NULL),
       '[0,0,9.5,14.9,24]' ->> (c % 5),
       iif(c % 7 < 4, printf('PO-%05d', b % 100000), NULL),
       '["Urgent","Grind for filter","Add tasting cards","Leave with the neighbour"]' ->> (b % 41)
FROM placed;

-- One to five lines an order. Stepping through the products by seven keeps an order from naming one twice.
INSERT INTO order_lines (order_id, line, product_id, quantity, unit_price, discount)
SELECT o.id, l.n, p.id,
       (1 + d.a % 6) * iif(p.price < 20, 6, iif(p.price < 50, 2, 1)),
       p.price,
       '[0,0,0,0,0.05,0.1]' ->> (d.b % 6)
FROM orders o
CROSS JOIN dice whole ON whole.n = o.id
CROSS JOIN dice l ON l.n <= 1 + whole.a % 5
CROSS JOIN dice d ON d.n = (o.id - 1001) * 5 + l.n
CROSS JOIN products p ON p.id = 1 + (whole.b + l.n * 7) % 60
ORDER BY o.id, l.n;

-- Money in is a debit. Each customer pays a quarter's orders at once, and the bills come monthly.
WITH
bill (k, day, account, company, item, usual, spread) AS (VALUES
  (1, 1, 'Bank', 'Old Ropewalk Estates', 'Rent', 3200, 0),
  (2, 3, 'Bank', 'Three Rivers Green Coffee', 'Green coffee', 9800, 4000),
  (3, 4, 'Card', 'Ledgerlark Software', 'Subscriptions', 149, 0),
  (4, 6, 'Bank', 'Cloud Terrace Teas', 'Leaf tea', 5200, 2600),
  (5, 8, 'Bank', 'Fold & Seal Packaging', 'Bags and boxes', 780, 500),
  (6, 9, 'Cash', 'Corner Dairy', 'Milk for tastings', 28, 30),
  (7, 11, 'Bank', 'Brightwater Energy', 'Gas and electricity', 640, 380),
  (8, 13, 'Card', 'Quayside Fuels', 'Fuel for the van', 190, 120),
  (9, 15, 'Bank', 'Safe Harbour Mutual', 'Insurance', 412.5, 0),
  (10, 17, 'Bank', 'Three Rivers Green Coffee', 'Green coffee', 6400, 3000),
  (11, 18, 'Card', 'Paper Kite Print', 'Labels', 160, 210),
  (12, 20, 'Bank', 'Swift Heron Freight', 'Deliveries', 1100, 600),
  (13, 22, 'Cash', 'Spick & Span Crew', 'Cleaning', 180, 0),
  (14, 24, 'Card', 'Longwire Telecom', 'Phone and internet', 89.9, 0),
  (15, 26, 'Bank', NULL, 'Wages', 14600, 900),
  (16, 28, 'Bank', NULL, 'Bank charges', 18, 25)
),
entry (date, account, company, item, debit, credit) AS (
  SELECT '2026-01-01', 'Bank', NULL, 'Opening balance', 96000, NULL
  UNION ALL
  SELECT printf('2026-%02d-%02d', month.n, day), account, company, item, NULL,
         round(usual + spread * (d.c % 10007) / 10007.0, 2)
  FROM bill CROSS JOIN dice month ON month.n <= 12 CROSS JOIN dice d ON d.n = k * 12 + month.n
  UNION ALL
  SELECT date(max(ordered_on), (7 + c.id % 12) || ' days'),
         CASE WHEN c.id % 19 = 0 THEN 'Cash' WHEN c.id % 4 = 0 THEN 'Card' ELSE 'Bank' END,
         c.company,
         iif(count(*) = 1, 'Order ' || min(o.id), count(*) || ' orders, up to ' || max(o.id)),
         round(total(freight + (SELECT total(amount) FROM order_lines WHERE order_id = o.id)), 2), NULL
  FROM orders o JOIN customers c ON c.id = o.customer_id
  WHERE status = 'paid'
  GROUP BY c.id, (strftime('%m', ordered_on) - 1) / 3
)
INSERT INTO cashbook (date, account, company, item, debit, credit, checked)
SELECT *, date < '2026-12-01' FROM entry ORDER BY date, company, item;

INSERT INTO watchlist (symbol, name, quantity, cost, bought_on) VALUES
  ('AAPL', 'Apple', 40, 214.35, '2025-04-14'),
  ('BROS', 'Dutch Bros', 150, 52.8, '2025-09-22'),
  ('COST', 'Costco Wholesale', 8, 902.1, '2025-11-03'),
  ('KDP', 'Keurig Dr Pepper', 220, 31.45, '2025-06-09'),
  ('KO', 'Coca-Cola', 120, 66.2, '2025-02-18'),
  ('MCD', 'McDonald''s', 25, 298.75, '2026-01-12'),
  ('MDLZ', 'Mondelez International', 90, 61.3, '2026-02-02'),
  ('MNST', 'Monster Beverage', 75, 58.9, '2025-05-05'),
  ('MSFT', 'Microsoft', 20, 428.6, '2025-01-21'),
  ('PEP', 'PepsiCo', 45, 146.15, '2026-03-16'),
  ('QSR', 'Restaurant Brands International', 60, 67.4, '2025-08-11'),
  ('SBUX', 'Starbucks', 110, 88.25, '2025-10-06'),
  ('SJM', 'J. M. Smucker', 35, 107.5, '2026-04-20'),
  ('SYY', 'Sysco', 70, 74.05, '2026-05-11'),
  ('UPS', 'United Parcel Service', 50, 98.7, '2026-06-01');

-- Samples that customers have tried. A row's category narrows the products that it offers.
CREATE TABLE tastings (
  id          integer PRIMARY KEY,
  held_on     date NOT NULL DEFAULT CURRENT_DATE,
  customer_id integer NOT NULL REFERENCES customers (id) ON DELETE CASCADE,
  category    text NOT NULL DEFAULT 'Coffee' CHECK (category IN ('Coffee', 'Tea')),
  product_id  integer NOT NULL REFERENCES products (id) ON DELETE CASCADE,
  score       integer CHECK (score BETWEEN 1 AND 5),
  verdict     varchar(60)
);

INSERT INTO tastings (held_on, customer_id, category, product_id, score, verdict)
SELECT date('2026-01-06', (d.n * 14 - 14) || ' days'), 1 + d.c % 120, p.category, p.id, 2 + d.b % 4,
       '["Not for their guests","Try again next harvest","Wants a quote","Goes on the menu"]' ->> (d.b % 4)
FROM dice d JOIN products p ON p.id = 1 + d.a % 20 * 3
WHERE d.n <= 24
ORDER BY d.n;

DROP TABLE dice;

-- The rest turns these tables into an application. docs/configuration.md explains each kind of row.

INSERT INTO objects (TABLE_NAME, TABLE_TYPE)
SELECT value, 'HIDDEN'
FROM json_each('["objects","handlers","translations","formats","workbooks","queries","sales_desk"]');

-- Two sheets that exist only here. The first saves to a table, and the second through its change handler.
INSERT INTO objects (TABLE_NAME, TABLE_TYPE, TABLE_CODE, INSERT_OBJECT, UPDATE_OBJECT, DELETE_OBJECT) VALUES
('sales_book', 'CODE',
'SELECT o.id, o.ordered_on, o.customer_id, o.status, o.reference, o.freight,
       round(total(l.amount), 2) AS goods
FROM orders o
JOIN customers c ON c.id = o.customer_id
LEFT JOIN order_lines l ON l.order_id = o.id
WHERE (@first_day IS NULL OR o.ordered_on >= @first_day)
  AND (@last_day IS NULL OR o.ordered_on <= @last_day)
  AND (@country IS NULL OR c.country = @country)
  AND (@customer IS NULL OR c.id = @customer)
GROUP BY o.id
ORDER BY o.id DESC', 'orders', 'orders', 'orders'),
('stock_count', 'CODE',
'SELECT id, sku, name, stock, round(stock * price, 2) AS worth
FROM products
WHERE @category IS NULL OR category = @category
ORDER BY sku', NULL, NULL, NULL);

-- A query list: the part of the tree that one team needs.
CREATE VIEW sales_desk AS
SELECT * FROM queries
WHERE TABLE_NAME IN ('customers', 'orders', 'sales_book', 'tastings', 'price_list', 'monthly_sales');

-- Detail panes. A table that names no filter follows its foreign key.
INSERT INTO handlers (TABLE_NAME, EVENT_NAME, HANDLER_NAME, HANDLER_TYPE, HANDLER_CODE, TARGET_WORKSHEET) VALUES
('customers', 'SelectionChange', 'orders', 'TABLE',
 'id,-ordered_on,status,shipped_at,freight,reference,notes,@customer_id', 'Orders _BottomWindow'),
('orders', 'SelectionChange', 'order_lines', 'TABLE', NULL, 'Lines _RightWindow'),
('monthly_sales', 'DoubleClick', 'Products of the Month', 'CODE',
'SELECT p.name AS product, p.category, sum(l.quantity) AS packs, round(total(l.amount), 2) AS sales
FROM orders o
JOIN order_lines l ON l.order_id = o.id
JOIN products p ON p.id = l.product_id
WHERE substr(o.ordered_on, 1, 7) = @month AND o.status NOT IN (''draft'', ''cancelled'')
GROUP BY p.id
ORDER BY sales DESC', 'Products sold _RightWindow');

-- Menus. A parameter takes its value from the current row's column of the same name.
INSERT INTO handlers (TABLE_NAME, EVENT_NAME, MENU_ORDER, HANDLER_NAME, HANDLER_TYPE, TARGET_WORKSHEET, EDIT_PARAMETERS, HANDLER_CODE) VALUES
('customers', 'ContextMenu', 10, 'Statement', 'CODE', '_popup', 0,
'SELECT o.id AS "order", o.ordered_on, o.status,
       round(o.freight + total(l.amount), 2) AS billed,
       round(total(iif(o.status = ''paid'', 0, o.freight + total(l.amount))) OVER (ORDER BY o.id), 2) AS owed
FROM orders o
LEFT JOIN order_lines l ON l.order_id = o.id
WHERE o.customer_id = @id AND o.status IN (''shipped'', ''paid'')
GROUP BY o.id
ORDER BY o.id'),
('customers', 'ContextMenu', 20, 'Customer Card', 'CODE', NULL, 0,
'WITH fact (label, value) AS (
  SELECT ''Contact'', contact FROM customers WHERE id = @id
  UNION ALL SELECT ''Place'', city || '', '' || country FROM customers WHERE id = @id
  UNION ALL SELECT ''Customer since'', since FROM customers WHERE id = @id
  UNION ALL SELECT ''Orders'', count(*) FROM orders WHERE customer_id = @id
  UNION ALL SELECT ''Favourite'', (
    SELECT p.name
    FROM orders o JOIN order_lines l ON l.order_id = o.id JOIN products p ON p.id = l.product_id
    WHERE o.customer_id = @id GROUP BY p.id ORDER BY total(l.amount) DESC LIMIT 1)
)
SELECT ''<html><body style="font: 14px/1.7 system-ui, sans-serif; margin: 24px">''
  || ''<h2 style="color: #0f766e; margin-top: 0">'' || replace(replace(company, ''&'', ''&amp;''), ''<'', ''&lt;'') || ''</h2><table>''
  || (SELECT group_concat(''<tr><th align="left" width="140">'' || label || ''</th><td>''
        || replace(replace(value, ''&'', ''&amp;''), ''<'', ''&lt;'') || ''</td></tr>'', '''') FROM fact)
  || ''</table></body></html>'' AS card
FROM customers WHERE id = @id'),
('customers', 'ContextMenu', 30, 'Check Credit', 'CODE', '_msgbox', 0,
'SELECT printf(''%s has unpaid goods worth %,.2f, against a limit of %,.2f.'', c.company, total(l.amount), c.credit_limit) AS credit
FROM customers c
LEFT JOIN orders o ON o.customer_id = c.id AND o.status IN (''confirmed'', ''shipped'')
LEFT JOIN order_lines l ON l.order_id = o.id
WHERE c.id = @id
GROUP BY c.id'),
('customers', 'ContextMenu', 40, 'Before the links', 'MENUSEPARATOR', NULL, NULL, NULL),
('customers', 'ContextMenu', 50, 'Write to {contact}', 'HTTP', NULL, 0,
 'mailto:{email}?subject=New harvests&body=Dear {contact},'),
('customers', 'ContextMenu', 60, 'Show {city} on a Map', 'HTTP', NULL, 0,
 'https://www.openstreetmap.org/search?query={city},{country}'),
('customers', 'Actions', 10, 'Best Customers', 'CODE', '_popup', 0,
'SELECT c.company, c.country, count(DISTINCT o.id) AS orders, round(total(l.amount), 2) AS sales
FROM customers c
JOIN orders o ON o.customer_id = c.id AND o.status NOT IN (''draft'', ''cancelled'')
JOIN order_lines l ON l.order_id = o.id
GROUP BY c.id
ORDER BY sales DESC
LIMIT 10'),
('customers', 'Actions', 20, 'Before the files', 'MENUSEPARATOR', NULL, NULL, NULL),
('customers', 'Actions', 30, 'Export Mailing List', 'CODE', '_saveas mailing-list.csv', 0,
 'SELECT contact, company, email FROM customers WHERE active AND email IS NOT NULL ORDER BY company'),
('customers', 'Actions', 40, 'Excel Report', 'REPORT', NULL, 0, NULL),
('orders', 'ContextMenu', 10, 'Mark Order {id} as Shipped', 'CODE', '_reload', 0,
'UPDATE orders SET status = ''shipped'', shipped_at = datetime(''now'', ''localtime'')
WHERE id = @id AND status IN (''draft'', ''confirmed'')'),
('products', 'Actions', 10, 'Change Prices', 'CODE', '_reload', 1,
 'UPDATE products SET price = round(price * (1 + coalesce(@percent, 0) / 100.0), 2) WHERE category = @category'),
('products', 'ContextMenu', 10, 'Sales Figures', 'CODE', '_taskpane _transpose', 0,
'SELECT count(DISTINCT o.customer_id) AS customers, sum(l.quantity) AS packs,
       round(total(l.amount), 2) AS sales, max(o.ordered_on) AS latest
FROM order_lines l
JOIN orders o ON o.id = l.order_id
WHERE l.product_id = @id AND o.status NOT IN (''draft'', ''cancelled'')'),
('price_list', 'Actions', 10, 'Save as PDF', 'PDF', NULL, 0, NULL),
('monthly_sales', 'Actions', 10, 'Excel Report', 'REPORT', NULL, 0, NULL),
('monthly_sales', 'Actions', 20, 'Save as PDF', 'PDF', NULL, 0, NULL);

-- Parameters, lists and rules. A menu item's own parameters are configured under its name.
INSERT INTO handlers (TABLE_NAME, COLUMN_NAME, EVENT_NAME, HANDLER_NAME, HANDLER_TYPE, HANDLER_CODE, TARGET_WORKSHEET) VALUES
('order_lines', 'order_id', 'DoNotAddValidation', NULL, 'ATTRIBUTE', NULL, NULL),
('cashbook', 'date', 'SelectPeriod', NULL, 'ATTRIBUTE', NULL, NULL),
('cashbook', 'account', 'WhereByDefault', NULL, 'ATTRIBUTE', NULL, NULL),
('cashbook', 'account', 'ValidationList', NULL, 'VALUES', 'Bank, Card, Cash', NULL),
('sales_book', 'first_day', 'SelectPeriod', NULL, 'ATTRIBUTE', NULL, 'last_day'),
('sales_book', 'country', 'ParameterValues', 'Countries', 'CODE',
 'SELECT DISTINCT country FROM customers WHERE country IS NOT NULL ORDER BY country', NULL),
('sales_book', 'customer', 'ParameterValues', 'customers', 'TABLE', 'id,+company,@country', NULL),
('sales_book', 'goods', 'DataTypeDouble', NULL, 'ATTRIBUTE', NULL, NULL),
('stock_count', 'category', 'ParameterValues', NULL, 'VALUES', 'Coffee, Tea', NULL),
('stock_count', NULL, 'DoNotSave', NULL, 'ATTRIBUTE', NULL, NULL),
('stock_count', NULL, 'ProtectRows', NULL, 'ATTRIBUTE', NULL, NULL),
('stock_count', 'stock', 'Change', 'Record the Count', 'CODE',
 'UPDATE products SET stock = @cell_number_value WHERE id = @id', '_commit'),
('tastings', 'customer_id', 'ValidationList', 'customers', 'TABLE', 'id,+company', NULL),
('tastings', 'product_id', 'ValidationList', 'products', 'TABLE', 'id,+name,category', NULL),
('Change Prices', 'category', 'ParameterValues', NULL, 'VALUES', 'Coffee, Tea', '_NotNull'),
('Change Prices', 'percent', 'DataTypeDouble', NULL, 'ATTRIBUTE', NULL, NULL),
('Change Prices', 'percent', 'DefaultValue', NULL, 'ATTRIBUTE', '2.5', NULL);

WITH status (rules) AS (VALUES (
'[{"formula": "status=cancelled", "format": "color: #6b7280; text-decoration: line-through", "stopIfTrue": true},
 {"formula": "=draft", "columns": "status", "format": "font-style: italic"},
 {"formula": "=confirmed", "columns": "status", "format": "color: #b45309; font-weight: 600"},
 {"formula": "=shipped", "columns": "status", "format": "color: #1d4ed8"},
 {"formula": "=paid", "columns": "status", "format": "color: #15803d"}]'))
INSERT INTO handlers (TABLE_NAME, COLUMN_NAME, EVENT_NAME, HANDLER_TYPE, HANDLER_CODE)
SELECT 'orders', NULL, 'Format', 'ATTRIBUTE', rules FROM status
UNION ALL SELECT 'sales_book', NULL, 'Format', 'ATTRIBUTE', rules FROM status
UNION ALL VALUES
('customers', NULL, 'Format', 'ATTRIBUTE', '[{"formula": "active=false", "format": "color: #6b7280; font-style: italic"}]'),
('stock_count', 'stock', 'Format', 'ATTRIBUTE', '[{"formula": "<25", "format": "color: #b91c1c; font-weight: 600"}]'),
('tastings', 'score', 'Format', 'ATTRIBUTE', '[{"formula": "=5", "format": "background-color: #dcfce7; font-weight: 600"}]');

-- The order of the entries is the order of the columns.
INSERT INTO formats (TABLE_NAME, TABLE_EXCEL_FORMAT_XML) VALUES
('cashbook',
'<table name="cashbook">
  <columnFormats>
    <column name="id" property="NumberFormat" value="General" type="String"/>
    <column name="date" property="NumberFormat" value="General" type="String"/>
    <column name="account" property="NumberFormat" value="General" type="String"/>
    <column name="company" property="ColumnWidth" value="28" type="Double"/>
    <column name="item" property="ColumnWidth" value="24" type="Double"/>
    <column name="debit" property="NumberFormat" value="#,##0.00" type="String"/>
    <column name="credit" property="NumberFormat" value="#,##0.00" type="String"/>
    <column name="checked" property="NumberFormat" value="General" type="String"/>
  </columnFormats>
  <views>
    <view name="Money in">
      <column name="debit" property="AutoFilter.Criteria1" value="&gt;0" type="String"/>
      <column name="credit" property="EntireColumn.Hidden" value="True" type="Boolean"/>
    </view>
    <view name="Money out">
      <column name="credit" property="AutoFilter.Criteria1" value="&gt;0" type="String"/>
      <column name="debit" property="EntireColumn.Hidden" value="True" type="Boolean"/>
    </view>
  </views>
</table>'),
('monthly_sales',
'<table name="monthly_sales">
  <columnFormats>
    <column name="" property="ShowTotals" value="True" type="Boolean"/>
    <column name="month" property="ColumnWidth" value="12" type="Double"/>
    <column name="orders" property="TotalsCalculation" value="1" type="Double"/>
    <column name="coffee" property="NumberFormat" value="#,##0.00" type="String"/>
    <column name="coffee" property="TotalsCalculation" value="1" type="Double"/>
    <column name="tea" property="NumberFormat" value="#,##0.00" type="String"/>
    <column name="tea" property="TotalsCalculation" value="1" type="Double"/>
    <column name="total" property="NumberFormat" value="#,##0.00" type="String"/>
    <column name="total" property="TotalsCalculation" value="1" type="Double"/>
  </columnFormats>
</table>');

-- Calculated columns, on the built-in simulator. Put IQ or another feed's name in place of SIM for real quotes.
WITH calculated (name, width, format, total, formula) AS (VALUES
  ('last', 9, '#,##0.00', 0, '=RTD("quotein.rtd",,[@symbol],"LAST","SIM")'),
  ('change', 9, '+0.00%;[Red]-0.00%;0.00%', 0, '=[@last]/RTD("quotein.rtd",,[@symbol],"CLOSE","SIM")-1'),
  ('today', 17, '#,##0.00', 0, '=RTD("quotein.rtd",,"TYPE=SERIES|PERIOD=5|DAYS=1|STREAM=1|FEED=SIM|SYMBOL=",[@symbol])'),
  ('value', 10, '#,##0.00', 1, '=[@quantity]*[@last]'),
  ('profit', 10, '+#,##0.00;[Red]-#,##0.00;0.00', 1, '=[@quantity]*([@last]-[@cost])')),
entry (name, property, value) AS (
  VALUES ('', 'ShowTotals', 'True'), ('', 'ActiveWindow.FreezePanes', 'True'), ('', 'ActiveWindow.SplitColumn', 0),
         ('symbol', 'Address', '$B$4'), ('symbol', 'ColumnWidth', 10), ('name', 'ColumnWidth', 15),
         ('quantity', 'ColumnWidth', 9), ('cost', 'ColumnWidth', 8), ('bought_on', 'EntireColumn.Hidden', 'True')
  UNION ALL SELECT name, 'Formula', replace(formula, '"', '&quot;') FROM calculated
  UNION ALL SELECT name, 'ColumnWidth', width FROM calculated
  UNION ALL SELECT name, 'NumberFormat', format FROM calculated
  UNION ALL SELECT name, 'TotalsCalculation', total FROM calculated)
INSERT INTO formats (TABLE_NAME, TABLE_EXCEL_FORMAT_XML)
SELECT 'watchlist', '<table name="watchlist"><columnFormats>' || char(10)
  || group_concat(printf('<column name="%s" property="%s" value="%s"/>', name, property, value), char(10))
  || char(10) || '</columnFormats></table>'
FROM entry;

INSERT INTO workbooks (NAME, DEFINITION) VALUES
('Year-End Review',
'Months=monthly_sales
Last quarter=sales_book,sales_desk,False,$B$3,,{"Parameters":{"first_day":"2026-10-01","last_day":"2026-12-31"}}
Bank=cashbook,(Default),False,$B$3,,{"Parameters":{"account":"Bank"}}
Stock=stock_count');

-- A name with no table is translated wherever it occurs. In English, tables and columns keep their own names.
WITH word (object, name, en, de, fr) AS (VALUES
  ('queries', NULL, 'Whole company', 'Ganze Firma', 'Toute l’entreprise'),
  ('sales_desk', NULL, 'Sales desk', 'Vertrieb', 'Service commercial'),
  ('customers', NULL, NULL, 'Kunden', 'Clients'),
  ('products', NULL, NULL, 'Artikel', 'Produits'),
  ('orders', NULL, NULL, 'Aufträge', 'Commandes'),
  ('order_lines', NULL, NULL, 'Auftragspositionen', 'Lignes de commande'),
  ('cashbook', NULL, NULL, 'Kassenbuch', 'Livre de caisse'),
  ('watchlist', NULL, NULL, 'Beobachtungsliste', 'Valeurs suivies'),
  ('tastings', NULL, NULL, 'Verkostungen', 'Dégustations'),
  ('monthly_sales', NULL, NULL, 'Monatsumsätze', 'Ventes mensuelles'),
  ('price_list', NULL, NULL, 'Preisliste', 'Tarif'),
  ('sales_book', NULL, NULL, 'Verkaufsjournal', 'Journal des ventes'),
  ('stock_count', NULL, NULL, 'Inventur', 'Inventaire'),
  ('Statement', NULL, NULL, 'Kontoauszug', 'Relevé de compte'),
  ('Customer Card', NULL, NULL, 'Kundenkarte', 'Fiche client'),
  ('Check Credit', NULL, NULL, 'Kreditlimit prüfen', 'Vérifier l’encours'),
  ('Write to {contact}', NULL, NULL, 'An {contact} schreiben', 'Écrire à {contact}'),
  ('Show {city} on a Map', NULL, NULL, '{city} auf der Karte zeigen', 'Voir {city} sur la carte'),
  ('Best Customers', NULL, NULL, 'Beste Kunden', 'Meilleurs clients'),
  ('Export Mailing List', NULL, NULL, 'Verteiler exportieren', 'Exporter la liste de diffusion'),
  ('Excel Report', NULL, NULL, 'Excel-Bericht', 'Rapport Excel'),
  ('Save as PDF', NULL, NULL, 'Als PDF speichern', 'Enregistrer en PDF'),
  ('Mark Order {id} as Shipped', NULL, NULL, 'Auftrag {id} als versandt markieren', 'Marquer la commande {id} comme expédiée'),
  ('Change Prices', NULL, NULL, 'Preise ändern', 'Modifier les prix'),
  ('Sales Figures', NULL, NULL, 'Verkaufszahlen', 'Chiffres de vente'),
  ('Products of the Month', NULL, NULL, 'Artikel des Monats', 'Produits du mois'),
  ('Change Prices', 'category', 'Category', 'Kategorie', 'Catégorie'),
  ('Change Prices', 'percent', 'Change in %', 'Änderung in %', 'Variation en %'),
  ('sales_book', 'first_day', 'From', 'Von', 'Du'),
  ('sales_book', 'last_day', 'To', 'Bis', 'Au'),
  ('sales_book', 'country', 'Country', 'Land', 'Pays'),
  ('sales_book', 'customer', 'Customer', 'Kunde', 'Client'),
  ('stock_count', 'category', 'Category', 'Kategorie', 'Catégorie'),
  (NULL, 'account', NULL, 'Konto', 'Compte'),
  (NULL, 'active', NULL, 'Aktiv', 'Actif'),
  (NULL, 'amount', NULL, 'Betrag', 'Montant'),
  (NULL, 'billed', NULL, 'Berechnet', 'Facturé'),
  (NULL, 'bought_on', NULL, 'Gekauft am', 'Acheté le'),
  (NULL, 'category', NULL, 'Kategorie', 'Catégorie'),
  (NULL, 'checked', NULL, 'Geprüft', 'Pointé'),
  (NULL, 'city', NULL, 'Ort', 'Ville'),
  (NULL, 'coffee', NULL, 'Kaffee', 'Café'),
  (NULL, 'company', NULL, 'Firma', 'Société'),
  (NULL, 'contact', NULL, 'Kontakt', 'Contact'),
  (NULL, 'cost', NULL, 'Kaufkurs', 'Prix d’achat'),
  (NULL, 'country', NULL, 'Land', 'Pays'),
  (NULL, 'credit', NULL, 'Haben', 'Crédit'),
  (NULL, 'credit_limit', NULL, 'Kreditlimit', 'Plafond de crédit'),
  (NULL, 'customer_id', NULL, 'Kunde', 'Client'),
  (NULL, 'customers', NULL, 'Kunden', 'Clients'),
  (NULL, 'date', NULL, 'Datum', 'Date'),
  (NULL, 'debit', NULL, 'Soll', 'Débit'),
  (NULL, 'description', NULL, 'Beschreibung', 'Description'),
  (NULL, 'details', NULL, 'Details', 'Détails'),
  (NULL, 'discount', NULL, 'Rabatt', 'Remise'),
  (NULL, 'email', NULL, 'E-Mail', 'Courriel'),
  (NULL, 'freight', NULL, 'Fracht', 'Port'),
  (NULL, 'goods', NULL, 'Warenwert', 'Marchandises'),
  (NULL, 'held_on', NULL, 'Termin', 'Date'),
  (NULL, 'id', NULL, 'Nr.', 'N°'),
  (NULL, 'item', NULL, 'Buchungstext', 'Libellé'),
  (NULL, 'label', NULL, 'Etikett', 'Étiquette'),
  (NULL, 'latest', NULL, 'Zuletzt', 'Dernière vente'),
  (NULL, 'line', NULL, 'Position', 'Ligne'),
  (NULL, 'month', NULL, 'Monat', 'Mois'),
  (NULL, 'name', NULL, 'Name', 'Nom'),
  (NULL, 'notes', NULL, 'Notizen', 'Remarques'),
  (NULL, 'order', NULL, 'Auftrag', 'Commande'),
  (NULL, 'order_id', NULL, 'Auftrag', 'Commande'),
  (NULL, 'ordered_on', NULL, 'Bestellt am', 'Commandé le'),
  (NULL, 'orders', NULL, 'Aufträge', 'Commandes'),
  (NULL, 'organic', NULL, 'Bio', 'Bio'),
  (NULL, 'origin', NULL, 'Herkunft', 'Origine'),
  (NULL, 'owed', NULL, 'Offen', 'Solde dû'),
  (NULL, 'packs', NULL, 'Packungen', 'Paquets'),
  (NULL, 'price', NULL, 'Preis', 'Prix'),
  (NULL, 'product', NULL, 'Artikel', 'Produit'),
  (NULL, 'product_id', NULL, 'Artikel', 'Produit'),
  (NULL, 'quantity', NULL, 'Menge', 'Quantité'),
  (NULL, 'reference', NULL, 'Referenz', 'Référence'),
  (NULL, 'sales', NULL, 'Umsatz', 'Ventes'),
  (NULL, 'score', NULL, 'Punkte', 'Note'),
  (NULL, 'segment', NULL, 'Branche', 'Secteur'),
  (NULL, 'shipped_at', NULL, 'Versandt am', 'Expédié le'),
  (NULL, 'since', NULL, 'Kunde seit', 'Client depuis'),
  (NULL, 'sku', NULL, 'Artikelnummer', 'Code article'),
  (NULL, 'status', NULL, 'Status', 'État'),
  (NULL, 'stock', NULL, 'Bestand', 'Stock'),
  (NULL, 'symbol', NULL, 'Kürzel', 'Symbole'),
  (NULL, 'tea', NULL, 'Tee', 'Thé'),
  (NULL, 'total', NULL, 'Summe', 'Total'),
  (NULL, 'unit_price', NULL, 'Einzelpreis', 'Prix unitaire'),
  (NULL, 'verdict', NULL, 'Urteil', 'Avis'),
  (NULL, 'worth', NULL, 'Wert', 'Valeur')
)
INSERT INTO translations (TABLE_NAME, COLUMN_NAME, LANGUAGE_NAME, TRANSLATED_NAME)
SELECT object, name, 'en', en FROM word WHERE en IS NOT NULL
UNION ALL SELECT object, name, 'de', de FROM word
UNION ALL SELECT object, name, 'fr', fr FROM word;

-- A description is a tooltip.
INSERT INTO translations (TABLE_NAME, LANGUAGE_NAME, TRANSLATED_DESC) VALUES
('sales_book', 'en', 'Orders by period, country and customer'),
('stock_count', 'en', 'Each count is saved as you type it'),
('tastings', 'en', 'The category decides which products a row offers');

RELEASE sample;
