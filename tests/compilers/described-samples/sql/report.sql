-- Each operator, and the texts that only look like one: (a * b) + c
SELECT o.id, (o.price * o.count) + o.fee total, - o.discount ^ 2 AS d, count(*), o.*,
       sum(o.price / (1 + o.tax)) FILTER (WHERE o.paid IS NOT NULL) OVER (ORDER BY o.day
         ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) * 100,
       CASE WHEN (o.a + 1) > 2 AND NOT (o.b = 3) THEN 'it''s (a * b) + c' ELSE E'\'' || (o.c || 'x') END || '!'
FROM orders o LEFT JOIN items i ON (i.id = o.item) AND i."Kind" <> 'x'
WHERE o.day BETWEEN date '2020-01-01' AND (o.start + interval '1' day) AND o.state NOT IN (1 + 1)
  AND (o.note LIKE 'a%' OR (o.tags @> ARRAY[1 + 2] AND o.n::numeric(5, 2) * 2 >= 1e-3))
  AND (o.x IS DISTINCT FROM o.y) = (o.z IS NULL) AND o.data ->> 'k' = any (o.keys)
  AND o.id IN (SELECT id FROM paid WHERE amount - (-1) > 0) AND NOT EXISTS (SELECT 1 WHERE 1 = 2)
GROUP BY 1 HAVING sum(o.a) % 2 = 0 ORDER BY o.a * 2 + 1 DESC NULLS LAST LIMIT (2 * 5) + 1;

UPDATE orders SET paid = (a OR b) AND c = d, count = count + (1 * 2) WHERE id = $1 RETURNING id + 1;

CREATE TABLE IF NOT EXISTS limits (n int NOT NULL CHECK ((n > 0) AND (n < 10))) WITH (fillfactor = 70);

CREATE OR REPLACE FUNCTION twice(n int) RETURNS int AS $body$ SELECT (n * 2) + 0; $body$ LANGUAGE sql;
